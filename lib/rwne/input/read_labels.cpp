#include "rwne/input/read_labels.h"

#include "rwne/input/formats/format.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The columns whose header is the earliest of `words` that any has. Numbered ones, as label1 and label2, all count.
std::vector<std::size_t> columns_called(const Row& header, std::initializer_list<std::string_view> words,
                                        std::optional<std::size_t> but = {}) {
  std::vector<std::string> stems;
  for (const std::string& cell : header) {
    const std::string word = header_word(cell);
    stems.push_back(word.substr(0, word.find_last_not_of("0123456789") + 1));
  }
  std::vector<std::size_t> found;
  for (const std::string_view word : words) {
    for (std::size_t column = 0; column < stems.size(); ++column) {
      if (stems[column] == word && column != but) found.push_back(column);
    }
    if (!found.empty()) break;
  }
  return found;
}

std::vector<std::size_t> node_columns(const Row& header) {
  return columns_called(
      header, {"node", "nodeid", "id", "vertex", "vertexid", "name", "nodename", "user", "userid", "paper", "paperid",
               "protein", "gene", "item", "author", "person", "entity", "knoten"});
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

TableOptions label_table_options(const Config& config) {
  const Config::Labels& options = config.labels;
  const auto names_chosen = [&options](const Row& row) {
    return std::any_of(row.begin(), row.end(), [&](const std::string& cell) {
      return cell != "auto" && !parse_count(cell) &&
             is_one_of(lowercase(cell), {lowercase(options.node), lowercase(options.label)});
    });
  };
  const auto names_columns = [=](const Row& row) {
    const auto nodes = node_columns(row);
    return names_chosen(row) ||
           (!nodes.empty() && !is_digit(row[nodes[0]].back()) && !label_columns(row, nodes[0]).empty());
  };
  const auto is_header = [=](const Row& row, std::span<const Row> rest) {
    if (names_columns(row)) return true;
    if (row.size() < 2 || looks_numeric(row[0]) || looks_numeric(row[1]) || any_cell_is(rest, row[1])) return false;
    const auto labels = label_columns(row, 0);
    return is_numeric_column(rest, 0) || is_numeric_column(rest, 1) ||
           (!labels.empty() && !is_digit(row[labels[0]].back()));
  };
  return {"labels",      options.separator, config.graph.comments, options.skip_lines, options.header,
          names_columns, is_header};
}

// A comma followed by a space may be part of a label, as in "Smith, J.", so only a bare one makes a list.
char find_list_separator(const Table& table, std::size_t node, const std::vector<std::size_t>& columns) {
  for (const char mark : {';', '|', ','}) {
    for (const Row& row : table.sample()) {
      for (std::size_t column = 0; column < row.size(); ++column) {
        if (column == node || (!columns.empty() && !contains(columns, column))) continue;
        const std::string& cell = row[column];
        const std::size_t at = cell.find(mark);
        if (at == std::string::npos || at + 1 == cell.size()) continue;
        if (mark != ',' || !has(cell, ", ") || cell.starts_with('[') || parse_count(cell.substr(0, at))) return mark;
      }
    }
  }
  return '\0';
}

void add_cell(LabelsBuilder& labels, std::string_view node, std::string_view cell, char list_separator) {
  const bool bracketed = cell.starts_with('[') && cell.ends_with(']');  // A Python list, as pandas writes it.
  if (bracketed) cell = cell.substr(1, cell.size() - 2);
  for (std::string_view label : split(cell, list_separator)) {
    label = trim(label);
    if (bracketed && label.size() > 1 && has("'\"", label.substr(0, 1))) label = label.substr(1, label.size() - 2);
    if (!label.empty()) labels.add(node, label);
  }
}

Labels read_label_table(TextSource& text, const Config& config) {
  Table table(text, label_table_options(config));
  const Row& header = table.header();
  const auto named_nodes = node_columns(header);
  const std::size_t node =
      table.column_named("labels.node", config.labels.node).value_or(named_nodes.empty() ? 0 : named_nodes[0]);
  std::vector<std::size_t> columns = label_columns(header, node);  // Empty: all but the node's.
  if (const auto chosen = table.column_named("labels.label", config.labels.label)) columns = {*chosen};
  if (columns.empty() && header.size() > 2) {
    throw ContentError("no column is named like a label; choose one with labels.label");
  }
  const std::string& list = config.labels.list_separator;
  char list_separator = list == "none" ? '\0' : list[0];
  if (list == "auto") list_separator = find_list_separator(table, node, columns);

  LabelsBuilder builder;
  while (table.next()) {
    if (table.field(node).empty())
      throw ContentError("the node in column {} is empty; fill it in or remove the row", table.describe_column(node));
    for (std::size_t column = 0; column < table.fields().size(); ++column) {
      // Under a header such as "node labels", the last column runs on to the end of the row.
      const bool wanted =
          columns.empty() || contains(columns, header.empty() ? column : std::min(column, header.size() - 1));
      if (wanted && column != node) add_cell(builder, table.field(node), table.field(column), list_separator);
    }
  }
  Labels labels = builder.build();
  labels.notes = table.notes();
  labels.notes.push_back(fmt::format("separator {}, {}, nodes in column {}, labels in {}",
                                     quote(table.separator().name()), header.empty() ? "no header" : "a header",
                                     table.describe_column(node),
                                     columns.empty() ? "the others" : "column " + table.describe_column(columns[0])));
  if (list_separator != '\0')
    labels.notes.push_back(fmt::format("cells list labels between '{}' (labels.list_separator)", list_separator));
  return labels;
}

}  // namespace

Labels read_labels(ByteSource bytes, const Config& config) {
  TextSource text(std::move(bytes), config.graph.encoding);
  try {
    return read_label_table(text, config);
  } catch (const ContentError& error) {
    text.fail("{}", error.what());
  }
}

Labels read_labels(const Config& config) {
  const std::string& path = config.graph.labels;
  try {
    return is_matlab_file(path) ? read_matlab_labels(path) : read_labels(ByteSource(path), config);
  } catch (const ContentError& error) {
    fail_at(path, 0, error.what());
  }
}

}  // namespace rwne
