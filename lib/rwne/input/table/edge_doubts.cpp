#include "rwne/input/table/edge_doubts.h"

#include "rwne/input/table/column_words.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

struct ReadTable : EdgeTable {
  std::uint64_t rows;
  GraphBuilder& builder;

  Cells sources() const { return cells(columns.source); }
  Cells targets() const { return cells(columns.target); }
  bool has_guessed_weights() const {
    return columns.weight && header().empty() && !options.weighted && options.weight == "auto";
  }
  bool first_row_is_guessed() const { return header().empty() && !options.header && options.skip_lines == 0; }
};

bool is_count(const std::string& cell) { return parse_count(cell).has_value(); }

bool is_unit(const std::string& cell) {
  const bool is_bracketed = !cell.empty() && has("([", cell.substr(0, 1));
  return is_bracketed || is_one_of(header_word(cell), {"", "id", "name", "text", "string", "str", "int", "integer",
                                                       "int64", "object", "category"});
}

// "5 6", above 6 edges among 5 nodes.
void doubt_line_of_counts(const ReadTable& read) {
  const Row& first = read.table.sample()[0];
  if (!read.first_row_is_guessed() || first.size() > 3 || read.rows < 4 ||
      !std::all_of(first.begin(), first.end(), is_count))
    return;
  const std::uint64_t edges = read.rows - 1;
  const bool edges_come_first = first.size() == 2 && parse_count(first[0]) == edges;
  if (!edges_come_first && parse_count(first.back()) != edges) return;
  const std::uint64_t nodes = parse_count(first[edges_come_first ? 1 : 0]).value_or(0);
  const Names& names = read.builder.names();
  const std::size_t strangers = read.builder.ends_only_in_first_edge();
  std::uint64_t largest = 0;
  for (std::size_t node = strangers == 2 ? 2 : 0; node < names.size(); ++node) {
    if (node >= 2 || strangers == 0) largest = std::max(largest, parse_count(names[node]).value_or(0));
  }
  if (nodes + strangers < names.size() || (nodes + strangers != names.size() && nodes > 2 * largest + 2)) return;
  constexpr std::string_view kAdvice = "set graph.skip_lines=1, or graph.header=false to keep it as an edge";
  if (strangers > 0) throw ContentError("the first row counts {} nodes and {} edges; {}", nodes, edges, kAdvice);
  read.reading.warn("the first row may count {} nodes and {} edges; {}", nodes, edges, kAdvice);
}

// "keeper,animal", where no other edge stands alone.
void doubt_first_row(const ReadTable& read) {
  const auto rows = read.table.sample();
  if (!read.first_row_is_guessed() || rows.size() < 4 || read.builder.ends_only_in_first_edge() < 2) return;
  const Row& first = rows[0];
  if (std::any_of(first.begin(), first.end(), [](const std::string& cell) {
        return looks_numeric(cell) || (!cell.empty() && is_digit(cell.back()));
      }))
    return;
  if (read.builder.names().size() > 3 * read.rows / 2) return;
  read.reading.warn(
      "neither name in the first row, {} and {}, comes again; set graph.header=true if it is a header, or "
      "graph.header=false",
      quote(first.at(read.columns.source)), quote(first.at(read.columns.target)));
}

// "20 101 102": the second and third columns hold the same ids, and the first holds others or counts the rows.
void doubt_first_column(const ReadTable& read) {
  if (!read.has_guessed_weights() || read.options.source != "auto" || read.table.sample().size() < 4) return;
  const Cells third = read.cells(read.columns.weight.value_or(2));
  const bool like_targets = third.whole_numbers() && 2 * third.distinct().size() >= read.targets().distinct().size() &&
                            4 * third.shared_with(read.targets()) >= third.distinct().size();
  const bool first_differs = 4 * read.sources().shared_with(read.targets()) < third.shared_with(read.targets());
  const bool first_counts = read.sources().size() >= 6 && read.sources().count_rows() && !read.targets().count_rows();
  if (!like_targets || !(first_differs || first_counts)) return;
  read.reading.warn(
      "column 1 may be a time or a row number, as columns 2 and 3 hold like ids; set graph.source=2 and "
      "graph.target=3, or graph.weighted=true if column 3 holds weights");
}

// "0 1 0 / 1 2 3": classes are numbered from 0, and a weight of 0 drops the edge.
void doubt_zero_weights(const ReadTable& read) {
  if (!read.has_guessed_weights() || read.builder.cleanup().zero_weights < 2) return;
  if (!read.cells(read.columns.weight.value_or(2)).whole_numbers()) return;
  read.reading.warn(
      "{} edges have the weight 0 and are dropped; set graph.weighted=false if that column holds classes or relations, "
      "or graph.weighted=true",
      read.builder.cleanup().zero_weights);
}

// "196 242 3 881250949", as MovieLens has it.
void doubt_ratings(const ReadTable& read) {
  if (!read.has_guessed_weights() || read.options.sides || !read.sources().whole_numbers() ||
      !read.targets().whole_numbers())
    return;
  const std::size_t weight = read.columns.weight.value_or(2);
  const bool are_stars =
      read.cells(weight).all([](std::string_view cell) { return parse_number(cell).value_or(99) <= 5; });
  const bool rates_itself = read.builder.cleanup().self_loops > 0 && read.cells(weight).distinct().size() > 2;
  if (!are_stars || !(read.cells(weight + 1).moments() || rates_itself)) return;
  read.reading.warn(
      "this looks like ratings, where user 1 and item 1 are two nodes; set graph.sides=true if so, or "
      "graph.sides=false");
}

void doubt_shared_ids(const ReadTable& read) {
  if (!read.builder.sides_were_withdrawn() || !read.sources().numeric() || !read.targets().numeric()) return;
  read.reading.warn(
      "an id in both {} and {} is taken for one node; set graph.sides=true if they hold two kinds of node, or "
      "graph.sides=false",
      quote(read.header()[read.columns.source]), quote(read.header()[read.columns.target]));
}

// "u1<TAB>pen ink pad": the parts of the cells come again, and the cells do not.
void doubt_lists(const ReadTable& read) {
  if (read.options.list_separator != "auto" || read.rows < 2) return;
  const Cells sources = read.sources();
  const Cells targets = read.targets();
  for (const char mark : {';', '|', ',', ' '}) {
    const auto has_mark = [&](std::string_view cell) { return cell.find(mark) != std::string_view::npos; };
    if (!targets.any(has_mark) || read.sources().any(has_mark)) continue;
    std::set<std::string_view> parts;
    std::size_t count = 0;
    for (const std::string_view cell : targets.distinct()) {
      for (const std::string_view part : split(cell, mark)) parts.insert(trim(part));
      count += split(cell, mark).size();
    }
    const auto is_listed_source = [&](std::string_view part) {
      return !targets.distinct().contains(part) && sources.distinct().contains(part);
    };
    const bool parts_are_sources = std::any_of(parts.begin(), parts.end(), is_listed_source);
    const bool parts_recur = mark != ' ' || (targets.most(has_mark) && 4 * parts.size() <= 3 * count);
    if (!(read.sources().unique() && parts_recur) && !(parts_are_sources && targets.most(has_mark))) continue;
    read.reading.warn(
        "cells in column {} may list several nodes; set graph.list_separator={} if so, or graph.list_separator=none",
        read.table.describe_column(read.columns.target), mark == ' ' ? "space" : quote({&mark, 1}));
    return;
  }
}

// "id1,id2,sign": without its sign, distrust is a link like any other.
void doubt_signs(const ReadTable& read) {
  if (read.options.weighted == false) return;
  const auto is_against = [](std::string_view cell) {
    return parse_number(cell) == -1 || is_one_of(lowercase(cell), {"-", "negative", "neg"});
  };
  const auto is_for = [](std::string_view cell) {
    return parse_number(cell) == 1 || is_one_of(lowercase(cell), {"+", "positive", "pos"});
  };
  for (std::size_t column = 0; column < std::min<std::size_t>(read.width(), 64); ++column) {
    if (column == read.columns.source || column == read.columns.target || column == read.columns.weight) continue;
    const Cells cells = read.cells(column);
    const std::string word = column < read.header().size() ? header_word(read.header()[column]) : "";
    const bool is_named = is_one_of(word, {"sign", "polarity", "trust", "vote"}) || word.ends_with("sentiment");
    const bool are_signs = cells.any(is_against) && cells.any(is_for) && cells.all([&](std::string_view cell) {
      return is_against(cell) || is_for(cell) || cell == "0";
    });
    if (!are_signs && !(is_named && cells.any([](std::string_view cell) { return cell.starts_with('-'); }))) continue;
    read.reading.warn(
        "column {} has negative signs, and such rows become links like the others; remove them, or set "
        "graph.weighted=false to accept that",
        read.table.describe_column(column));
    return;
  }
}

}  // namespace

void skip_opening_rows(Table& table, const Config::Graph& options) {
  const auto rows = table.sample();
  if (rows.size() < 2) return;
  const Row& first = rows[0];
  const auto rest = rows.subspan(1);
  if (!table.header().empty()) {
    bool is_text_above_numbers = false;
    for (std::size_t column = 0; column < std::min<std::size_t>(first.size(), 64); ++column) {
      is_text_above_numbers |=
          !first[column].empty() && !looks_numeric(first[column]) && is_numeric_column(rest, column);
    }
    if (is_text_above_numbers && first.size() >= 2 && is_unit(first[0]) && is_unit(first[1]))
      table.skip_first_row("row of units");
    return;
  }
  if (first.size() > 3 || !std::all_of(first.begin(), first.end(), is_count) || options.header == false) return;
  if (!is_even(rest) || rest[0].size() == first.size() || rest[0].size() < 2) return;
  if (first.size() > 1) {
    if (rest.size() < 3 || options.weighted == true) return;
    throw ContentError(
        "the first row looks like counts of nodes and edges; set graph.skip_lines=1, or graph.format=adjlist if rows "
        "list neighbours");
  }
  // OpenKE counts its triples, and writes each as head, tail and the number of the relation.
  if (rest[0].size() == 3 && Cells(rest, 2).whole_numbers() && !options.weighted) {
    throw ContentError(
        "a count stands above three columns, and the third may number relations; set graph.weighted=false if it does, "
        "or graph.weighted=true if it holds weights");
  }
  table.skip_first_row("count");
}

void raise_doubts(const EdgeTable& edges, std::uint64_t rows, GraphBuilder& builder) {
  if (edges.table.sample().empty()) return;
  for (const auto doubt : {doubt_line_of_counts, doubt_first_row, doubt_first_column, doubt_zero_weights, doubt_ratings,
                           doubt_shared_ids, doubt_lists, doubt_signs}) {
    doubt({edges, rows, builder});
  }
}

}  // namespace rwne
