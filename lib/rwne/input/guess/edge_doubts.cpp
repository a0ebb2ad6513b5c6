#include "rwne/input/guess/edge_doubts.h"

#include <map>

#include "rwne/input/guess/column_roles.h"
#include "rwne/input/guess/column_words.h"
#include "rwne/input/guess/question.h"
#include "rwne/input/nodes/label_table.h"
#include "rwne/input/table/cell_rows.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kLeastRowsToDoubt = 4;  // In fewer, any pattern may be chance.
constexpr std::size_t kMostCounts = 3;        // On a first line: the rows, columns and entries of a matrix.

struct ReadTable : EdgeTable {
  std::uint64_t rows;
  GraphBuilder& builder;
  const RowFilter& filter;

  Cells sources() const { return cells(columns.source); }
  Cells targets() const { return cells(columns.target); }
  bool has_guessed_weights() const {
    return columns.weight && header().empty() && !options.weighted && options.weight == "auto";
  }
  bool first_row_is_guessed() const {
    return header().empty() && !options.header && !table.stated_header() && options.skip_lines == 0;
  }
  // Whether nothing makes use of `column`.
  bool ignores(std::size_t column) const {
    return column != columns.source && column != columns.target && column != columns.weight &&
           column != columns.relation && !filter.looks_at(column);
  }
  [[noreturn]] void ask(std::string_view message, std::vector<OpenQuestion::Setting> likeliest) const {
    throw OpenQuestion(table.name(), message, std::move(likeliest));
  }
  std::string word_above(std::size_t column) const {
    return column < header().size() ? header_word(header()[column]) : "";
  }
};

bool is_count(const std::string& cell) { return parse_count(cell).has_value(); }

bool may_be_counts(const Row& row) {
  return row.size() <= kMostCounts && std::all_of(row.begin(), row.end(), is_count);
}

bool is_unit(const std::string& cell) {
  const bool is_bracketed = !cell.empty() && has("([", cell.substr(0, 1));
  return is_bracketed || is_one_of(header_word(cell), {"", "id", "name", "text", "string", "str", "int", "integer",
                                                       "int64", "object", "category"});
}

// Whether the nodes after the first row could be `nodes` in all. `strangers` are that row's names that no edge has.
bool could_be_so_many(std::uint64_t nodes, const Names& names, std::size_t strangers) {
  if (nodes + strangers < names.size()) return false;
  if (nodes + strangers == names.size()) return true;
  // Some nodes have no edge, then. Their count must still be near the largest id.
  const std::size_t first_sure_node = strangers == 0 ? 0 : 2;
  std::uint64_t largest_id = 0;
  for (std::size_t node = first_sure_node; node < names.size(); ++node)
    largest_id = std::max(largest_id, parse_count(names[node]).value_or(0));
  return nodes <= 2 * (largest_id + 1);
}

// "5 6", above 6 edges among 5 nodes.
void doubt_line_of_counts(const ReadTable& read) {
  const Row& first = read.table.sample()[0];
  if (!read.first_row_is_guessed() || read.rows < kLeastRowsToDoubt || !may_be_counts(first)) return;
  const std::uint64_t edges = read.rows - 1;
  const bool edges_come_first = first.size() == 2 && parse_count(first[0]) == edges;
  if (!edges_come_first && parse_count(first.back()) != edges) return;
  const std::uint64_t nodes = parse_count(first[edges_come_first ? 1 : 0]).value_or(0);
  const std::size_t strangers = read.builder.ends_only_in_first_edge();
  if (!could_be_so_many(nodes, read.builder.names(), strangers)) return;
  throw ContentError(
      "the first row {} {} nodes and {} edges; set graph.skip_lines=1, or graph.header=false to keep it as an edge",
      strangers > 0 ? "counts" : "may count", nodes, edges);
}

// "keeper,animal", where no other edge stands alone.
void doubt_first_row(const ReadTable& read) {
  const auto rows = read.table.sample();
  if (!read.first_row_is_guessed() || rows.size() < kLeastRowsToDoubt) return;
  if (read.builder.ends_only_in_first_edge() < 2) return;
  const Row& first = rows[0];
  if (first.size() <= std::max(read.columns.source, read.columns.target)) return;  // It is no edge.
  const Names& names = read.builder.names();
  const bool is_numbering = only_numbers_columns(first) && read.table.separator().text == ",";
  if (is_numbering && !names.find("2") && !names.find("3")) {
    read.ask(
        "the first row may be the column numbers that pandas writes as a header; set graph.skip_lines=1, or "
        "graph.header=false to keep it as an edge",
        {{"graph.skip_lines", "1"}});
  }
  const auto is_like_id = [](const std::string& cell) {
    return looks_numeric(cell) || (!cell.empty() && is_digit(cell.back()));
  };
  if (std::any_of(first.begin(), first.end(), is_like_id)) return;
  // With nearly two new names a row, many edges stand alone, and the first is nothing special.
  const bool names_rarely_recur = 2 * read.builder.names().size() > 3 * read.rows;
  if (names_rarely_recur) return;
  read.reading.warn(
      "neither name in the first row, {} and {}, comes again; set graph.header=true if it is a header, or "
      "graph.header=false",
      quote(first.at(read.columns.source)), quote(first.at(read.columns.target)));
}

// "20 101 102": the second and third columns hold the same ids, and the first holds others or counts the rows.
void doubt_first_column(const ReadTable& read) {
  constexpr std::size_t kLeastCountedRows = 6;  // A short path, 1 2 / 2 3 / 3 4, counts its rows too.
  if (!read.has_guessed_weights() || read.options.source != "auto") return;
  if (read.table.sample().size() < kLeastRowsToDoubt) return;
  const Cells first = read.sources();
  const Cells second = read.targets();
  const Cells third = read.cells(read.columns.weight.value_or(2));
  const std::size_t shared_by_last_two = third.shared_with(second);
  const bool is_half_as_varied = 2 * third.distinct().size() >= second.distinct().size();
  const bool shares_a_quarter = 4 * shared_by_last_two >= third.distinct().size();
  const bool like_targets = third.whole_numbers() && is_half_as_varied && shares_a_quarter;
  const bool first_differs = 4 * first.shared_with(second) < shared_by_last_two;  // It shares under a quarter as much.
  const bool first_counts = first.size() >= kLeastCountedRows && first.count_rows() && !second.count_rows();
  if (!like_targets || !(first_differs || first_counts)) return;
  read.ask(
      "column 1 may be a time or a row number, as columns 2 and 3 hold like ids; set graph.source=2 and "
      "graph.target=3, or graph.weighted=true if column 3 holds weights",
      {{"graph.source", "2"}, {"graph.target", "3"}});
}

// "0 1 0 / 1 2 3": classes are numbered from 0, and a weight of 0 drops the edge.
void doubt_zero_weights(const ReadTable& read) {
  if (!read.has_guessed_weights() || read.builder.cleanup().zero_weights < 2) return;
  if (!read.cells(read.columns.weight.value_or(2)).whole_numbers()) return;
  read.ask(
      fmt::format("{} edges have the weight 0, and would be dropped; set graph.weighted=false if that column holds "
                  "classes or relations, or graph.weighted=true",
                  read.builder.cleanup().zero_weights),
      {{"graph.weighted", "false"}});
}

// "u1<TAB>pen ink pad": the parts of the cells come again, and the cells do not.
void doubt_lists(const ReadTable& read) {
  if (read.options.list_separator != "auto" || read.columns.list_separator != '\0' || read.rows < 2) return;
  const Cells sources = read.sources();
  const Cells targets = read.targets();
  for (const char mark : {';', '|', ',', ' '}) {
    const auto has_mark = [&](std::string_view cell) { return cell.find(mark) != std::string_view::npos; };
    if (!targets.any(has_mark) || sources.any(has_mark)) continue;
    std::map<std::string_view, std::set<std::size_t>> places;  // Of each part, in its cells.
    std::size_t count = 0;
    for (const std::string_view cell : targets.distinct()) {
      std::size_t place = 0;
      for (const std::string_view part : split(cell, mark)) places[trim(part)].insert(place++);
      count += place;
    }
    const auto is_listed_source = [&](std::string_view part) {
      return !targets.distinct().contains(part) && sources.distinct().contains(part);
    };
    const bool parts_are_sources =
        std::ranges::any_of(places, is_listed_source, [](const auto& part) { return part.first; });
    // Names hold spaces and commas too. But their parts keep to their places, and start with a capital.
    const auto moving = std::ranges::count_if(places, [](const auto& part) { return part.second.size() > 1; });
    const bool are_names = mark == ' ' && targets.most([](std::string_view cell) {
      return std::ranges::none_of(cell, is_digit) && (std::isupper(cell[0] & 0x7F) != 0 || cell[0] < 0);
    });
    const bool stand_anywhere = 3 * moving >= std::ssize(places) && 4 * places.size() <= 3 * count;
    const bool is_sure_mark = (mark == ';' || mark == '|') && places.size() < count;
    const bool lists_items =
        sources.unique() && (is_sure_mark || (targets.most(has_mark) && stand_anywhere && !are_names));
    const bool lists_neighbours = parts_are_sources && targets.most(has_mark);
    if (!lists_items && !lists_neighbours) continue;
    const std::string separator = mark == ' ' ? "space" : std::string(1, mark);
    read.ask(fmt::format("cells in column {} may list several nodes; set graph.list_separator={} if so, or "
                         "graph.list_separator=none",
                         read.table.describe_column(read.columns.target), mark == ' ' ? separator : quote(separator)),
             {{"graph.list_separator", separator}});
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
  for (std::size_t column = 0; column < std::min(read.width(), kSearchedColumns); ++column) {
    const bool holds_returns = column < read.header().size() && is_purchase_amount_name(read.header()[column]);
    if (!read.ignores(column) || holds_returns) continue;
    const Cells cells = read.cells(column);
    const std::string word = read.word_above(column);
    const bool is_named = is_one_of(word, {"sign", "polarity", "trust", "vote"}) || word.ends_with("sentiment");
    const bool are_signs = cells.any(is_against) && cells.any(is_for) && cells.all([&](std::string_view cell) {
      return is_against(cell) || is_for(cell) || cell == "0";
    });
    const bool has_negatives = cells.any([](std::string_view cell) { return cell.starts_with('-'); });
    if (!are_signs && !(is_named && has_negatives)) continue;
    const std::string name = setting_for(read.table, column);
    const std::string against(*std::ranges::find_if(
        cells.distinct(), [&](std::string_view cell) { return is_against(cell) || cell.starts_with('-'); }));
    read.ask(fmt::format("column {} has negative signs, and such rows would become links like the others; leave them "
                         "out with graph.where, or set graph.weighted=false to accept that",
                         read.table.describe_column(column)),
             {{"graph.where", cells.numeric() ? name + " >= 0" : fmt::format("{} != {}", name, against)}});
  }
}

// "user,item,label", where 0 says that the user passed the item by.
void doubt_rows_of_no(const ReadTable& read) {
  if (read.options.weighted == false) return;
  const auto is_no = [](std::string_view cell) { return membership_in(cell) == false; };
  const auto is_yes_or_no = [](std::string_view cell) { return membership_in(cell).has_value() && cell[0] != '-'; };
  for (std::size_t column = 0; column < std::min(read.header().size(), kSearchedColumns); ++column) {
    if (!read.ignores(column) || !is_outcome_name(read.header()[column])) continue;
    const Cells cells = read.cells(column);
    if (!cells.all(is_yes_or_no) || !cells.any(is_no)) continue;
    const std::string condition = setting_for(read.table, column) + " = 1";
    read.ask(fmt::format("rows where column {} says no would become links like the others; leave them out with "
                         "graph.where={}, or set graph.weighted=false to accept that",
                         read.table.describe_column(column), quote(condition)),
             {{"graph.where", condition}});
  }
}

}  // namespace

void skip_opening_rows(Table& table, const Config::Graph& options) {
  const auto rows = table.sample();
  const bool is_from_program = table.cell_format() && !table.is_sheet();
  if (rows.size() < 2 || is_from_program) return;
  const Row& first = rows[0];
  const auto rest = rows.subspan(1);
  if (!table.header().empty()) {
    bool is_text_above_numbers = false;
    for (std::size_t column = 0; column < std::min(first.size(), kSearchedColumns); ++column) {
      is_text_above_numbers |=
          !first[column].empty() && !looks_numeric(first[column]) && is_numeric_column(rest, column);
    }
    if (is_text_above_numbers && first.size() >= 2 && is_unit(first[0]) && is_unit(first[1]))
      table.skip_first_row("row of units");
    return;
  }
  if (!may_be_counts(first) || options.header == false) return;
  if (!is_even(rest) || rest[0].size() == first.size() || rest[0].size() < 2) return;
  if (first.size() > 1) {
    if (rows.size() < kLeastRowsToDoubt || options.weighted == true) return;
    throw ContentError("the first row looks like counts of nodes and edges; set graph.skip_lines=1, or {}",
                       kOtherLayouts);
  }
  // OpenKE counts its triples, and writes each as head, tail and the number of the relation.
  if (rest[0].size() == 3 && Cells(rest, 2).whole_numbers() && !options.weighted) {
    throw ContentError(
        "a count stands above three columns, and the third may number relations; set graph.weighted=false if it does, "
        "or graph.weighted=true if it holds weights");
  }
  table.skip_first_row("count");
}

void raise_doubts(const EdgeTable& edges, std::uint64_t rows, GraphBuilder& builder, const RowFilter& filter) {
  if (edges.table.sample().empty() || edges.options.is_settled) return;
  for (const auto doubt : {doubt_line_of_counts, doubt_first_row, doubt_first_column, doubt_zero_weights, doubt_lists,
                           doubt_signs, doubt_rows_of_no}) {
    doubt({edges, rows, builder, filter});
  }
}

}  // namespace rwne
