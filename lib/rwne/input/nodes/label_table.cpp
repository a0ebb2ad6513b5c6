#include "rwne/input/nodes/label_table.h"

#include <fmt/ranges.h>

#include "rwne/input/guess/column_words.h"
#include "rwne/input/nodes/measures.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

// The columns whose header is the earliest of `words` that any has. Numbered ones, as label1 and label2, all count.
std::vector<std::size_t> columns_called(const Row& header, std::initializer_list<std::string_view> words,
                                        std::optional<std::size_t> but = {}) {
  std::vector<std::string> stems;
  for (const std::string& cell : header) stems.emplace_back(without_last_digits(header_word(cell)));
  std::vector<std::size_t> found;
  for (const std::string_view word : words) {
    for (std::size_t column = 0; column < stems.size(); ++column) {
      if (stems[column] == word && column != but) found.push_back(column);
    }
    if (!found.empty()) break;
  }
  return found;
}

// Gephi's "Label" is a display name, so any word for a class comes before it.
std::vector<std::size_t> label_columns(const Row& header, std::optional<std::size_t> node) {
  return columns_called(
      header,
      {"class",  "classes", "classid", "classlabel",      "category", "categories", "community", "communities", "group",
       "groups", "groupid", "cluster", "modularityclass", "label",    "labels",     "labelid",   "target",      "tag",
       "tags",   "topic",   "subject", "department",      "type",     "club",       "klasse",    "gruppe"},
      node);
}

struct FirstLabelRow {
  const Row& cells;
  std::span<const Row> rest;
  const Config::Labels& options;
};

bool names_label_columns(const Row& row, const Config::Labels& options) {
  const auto is_chosen = [&](const std::string& cell) {
    return cell != "auto" && !parse_count(cell) &&
           is_one_of(folded(cell), {folded(options.node), folded(options.label)});
  };
  const auto nodes = node_columns(row);
  const bool has_node_word = !nodes.empty() && !is_digit(row[nodes[0]].back());  // "node1" is a node.
  return std::any_of(row.begin(), row.end(), is_chosen) || (has_node_word && !label_columns(row, nodes[0]).empty());
}

std::optional<bool> has_usual_label_words(const FirstLabelRow& row) {
  return answer_if(names_label_columns(row.cells, row.options), true);
}

std::optional<bool> heads_one_column(const FirstLabelRow& row) {
  if (row.cells.size() != 1 || widest_row(row.rest) != 1 || looks_numeric(row.cells[0])) return std::nullopt;
  return is_numeric_column(row.rest, 0) || !label_columns(row.cells, {}).empty();
}

std::optional<bool> starts_with_node_word(const FirstLabelRow& row) {
  const std::string& first = row.cells[0];
  const bool is_word =
      first.empty() || is_id_name(first) || (!is_digit(first.back()) && !node_columns({first}).empty());
  const bool is_no_node = !row.rest.empty() && !Cells(row.rest, 0).distinct().contains(first);
  return answer_if(row.cells.size() >= 2 && is_word && is_no_node, true);
}

std::optional<bool> is_like_labels(const FirstLabelRow& row) {
  const Row& cells = row.cells;
  return answer_if(
      cells.size() < 2 || looks_numeric(cells[0]) || looks_numeric(cells[1]) || any_cell_is(row.rest, cells[1]), false);
}

std::optional<bool> is_above_numbers(const FirstLabelRow& row) {
  return answer_if(is_numeric_column(row.rest, 0) || is_numeric_column(row.rest, 1), true);
}

std::optional<bool> has_label_word(const FirstLabelRow& row) {
  const auto labels = label_columns(row.cells, 0);
  return answer_if(!labels.empty() && !is_digit(row.cells[labels[0]].back()), true);
}

std::optional<bool> is_above_attributes(const FirstLabelRow& row) {
  for (std::size_t column = 2; column < std::min(row.cells.size(), kSearchedColumns); ++column) {
    if (!looks_numeric(row.cells[column]) && is_numeric_column(row.rest, column)) return true;
  }
  return std::nullopt;
}

constexpr Rule<FirstLabelRow, bool> kLabelHeaderRules[] = {
    {"it has the usual words", "node,class", has_usual_label_words},
    {"one word heads one column", "label / 0 / 1", heads_one_column},
    {"it starts with a word for a node", "id,species,height", starts_with_node_word},
    {"it has a number, or a label that comes again", "a x / b x", is_like_labels},
    {"it is text above numbers", "who,what / a,1", is_above_numbers},
    {"it has a word for a label", "who,class", has_label_word},
    {"it has text above a further column of numbers", "who,species,height / a,ash,20", is_above_attributes},
};

struct LabelTable {
  const Table& table;
  const std::string& file;
  const Config::Labels& options;
  std::size_t node;
  std::vector<std::size_t> named;  // The columns that the header or the settings call labels.

  Cells cells(std::size_t column) const { return {table.sample(), column}; }
  std::size_t width() const { return widest_row(table.sample()); }
  LabelColumns rows(std::vector<std::size_t> labels) const { return {LabelLayout::kRows, node, std::move(labels)}; }
  bool has_bits_in(std::size_t first, std::size_t end) const {
    for (std::size_t column = first; column < end; ++column) {
      if (!cells(column).all([](std::string_view cell) { return membership_in(cell).has_value(); })) return false;
    }
    return true;
  }
};

using MaybeColumns = std::optional<LabelColumns>;

LabelColumns indicator_columns(const LabelTable& labels) {
  const bool has_names = !labels.has_bits_in(0, 1) || labels.cells(0).unique();
  return {LabelLayout::kIndicator, answer_if(has_names, labels.node), {}};
}

MaybeColumns given_layout(const LabelTable& labels) {
  const auto layout = choice_for<LabelLayout>(labels.options.layout);
  if (layout == LabelLayout::kIndicator) return indicator_columns(labels);
  if (layout == LabelLayout::kCommunities) return LabelColumns{layout, {}, {}};
  if (layout == LabelLayout::kByLine) return LabelColumns{layout, {}, labels.named};
  return answer_if(layout == LabelLayout::kRows || labels.options.label != "auto", labels.rows(labels.named));
}

MaybeColumns one_column(const LabelTable& labels) {
  return answer_if(labels.width() == 1, LabelColumns{LabelLayout::kByLine, {}, {}});
}

MaybeColumns named_for_communities(const LabelTable& labels) {
  return answer_if(has(lowercase(labels.file), ".cmty") && labels.table.header().empty(),
                   LabelColumns{LabelLayout::kCommunities, {}, {}});
}

MaybeColumns columns_of_bits(const LabelTable& labels) {
  const bool is_even_block =
      is_even(labels.table.sample()) && labels.width() >= 3 && labels.named.size() != 1 && labels.node == 0;
  return answer_if(is_even_block && labels.has_bits_in(1, labels.width()), indicator_columns(labels));
}

MaybeColumns named_columns(const LabelTable& labels) {
  return answer_if(!labels.named.empty(), labels.rows(labels.named));
}

MaybeColumns refuse_attributes(const LabelTable& labels) {
  const Row& header = labels.table.header();
  if (header.size() <= 2) return std::nullopt;
  throw ContentError("no column is named like a label; choose one of {} with labels.label",
                     quote(fmt::format("{}", fmt::join(header, ", "))));
}

MaybeColumns class_after_features(const LabelTable& labels) {
  const std::size_t width = labels.width();
  if (width < 3 || !is_even(labels.table.sample()) || !labels.table.header().empty()) return std::nullopt;
  // The sample holds only the first columns of very wide rows.
  const std::size_t end = std::min(width - 1, kSearchedColumns);
  bool has_fractions = false;
  for (std::size_t column = 1; column < end; ++column) {
    if (!labels.cells(column).numeric()) return std::nullopt;
    has_fractions |= labels.cells(column).any([](std::string_view cell) { return has(cell, "."); });
  }
  const bool are_features = has_fractions || (width > 3 && labels.has_bits_in(1, end));
  return answer_if(are_features || !labels.cells(width - 1).numeric(), labels.rows({kLastColumn}));
}

MaybeColumns all_other_columns(const LabelTable& labels) {
  const auto rows = labels.table.sample();
  const bool is_block = labels.width() >= 3 && rows.size() >= 3 && is_even(rows);
  if (is_block && !labels.cells(1).shares_with(labels.cells(2))) {
    throw ContentError(
        "the label file's columns hold different things; choose one with labels.label, or set labels.layout=rows to "
        "take all for labels");
  }
  return labels.rows({});
}

constexpr Rule<LabelTable, LabelColumns> kLayoutRules[] = {
    {"the settings say so", "labels.layout=indicator", given_layout},
    {"it has one column", "0 / 0 / 1", one_column},
    {"SNAP names such files so", "dblp.top5000.cmty.txt", named_for_communities},
    {"every column but the node's holds 0 or 1", "a 1 0 0 / b 0 1 0", columns_of_bits},
    {"the header names the labels", "id,name,class", named_columns},
    {"a table of attributes needs a choice", "id,species,height", refuse_attributes},
    {"numbers come before the class", "a 0 1 0 red", class_after_features},
    {"each row lists a node's labels", "a x y / b y", all_other_columns},
};

}  // namespace

std::vector<std::size_t> node_columns(const Row& header) {
  return columns_called(
      header, {"node", "nodeid", "id", "vertex", "vertexid", "name", "nodename", "user", "userid", "paper", "paperid",
               "protein", "gene", "item", "author", "person", "entity", "knoten"});
}

std::optional<bool> membership_in(std::string_view cell) {
  if (const std::optional<double> number = parse_number(cell))
    return answer_if(*number == 1 || *number == 0 || *number == -1, *number == 1);
  const std::string word = lowercase(cell);
  return answer_if(is_one_of(word, {"true", "false"}), word == "true");
}

TableOptions label_table_options(const Config& config) {
  const Config::Labels& options = config.labels;
  const auto is_header = [&options](const Row& row, std::span<const Row> rest) {
    return decide(kLabelHeaderRules, FirstLabelRow{row, rest, options});
  };
  const auto names_columns = [&options](const Row& row) { return names_label_columns(row, options); };
  if (options.layout == word_for(LabelLayout::kCommunities) && options.header != true) {
    return TableOptions::without_header(options.separator, config.graph.comments, options.skip_lines);
  }
  return {"labels",      options.separator, config.graph.comments, options.skip_lines, options.header,
          names_columns, is_header};
}

LabelColumns find_label_columns(const Table& table, const std::string& file, const Config& config,
                                const LabelUse& use) {
  const Row& header = table.header();
  std::vector<std::size_t> nodes = node_columns(header);
  // In "plant_id,name,class", the graph knows the nodes by their ids.
  const bool found_display_name = !nodes.empty() && has(header_word(header[nodes[0]]), "name");
  if (found_display_name && is_id_name(header[0])) nodes = {0};
  const std::size_t node = table.column_named("labels.node", config.labels.node).value_or(nodes.empty() ? 0 : nodes[0]);
  LabelTable labels{table, file, config.labels, node, label_columns(header, node)};
  if (const auto chosen = table.column_named("labels.label", config.labels.label)) labels.named = {*chosen};
  const bool has_only_nodes = labels.width() == 1 && !nodes.empty() && (header.size() > 1 || use.as_numbers);
  if (has_only_nodes && config.labels.layout == "auto" && node == 0)
    throw ContentError("the rows hold nothing but the column {}; fill in what is known of each", quote(header[0]));
  if (use.as_numbers && config.labels.label == "auto" && labels.width() > 1)
    return labels.rows({find_measure_column(table, node)});
  return decide(kLayoutRules, labels).answer;
}

}  // namespace rwne
