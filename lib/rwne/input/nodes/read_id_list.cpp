#include "rwne/input/nodes/read_id_list.h"

#include "rwne/input/containers/text_source.h"
#include "rwne/input/guess/column_words.h"
#include "rwne/input/nodes/label_table.h"
#include "rwne/input/nodes/match_nodes.h"
#include "rwne/input/open_text.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/id_column.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/table_writer.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::string id_in_line(std::string_view line) {
  line = trim(line);
  line = trim(line.substr(0, line.find_last_not_of(",;\t") + 1));
  if (line.size() < 2 || !line.starts_with('"') || !line.ends_with('"'))
    return std::string(without_formula_guard(line));
  std::string id(line.substr(1, line.size() - 2));
  for (std::size_t at = 0; (at = id.find("\"\"", at)) != std::string::npos; ++at) id.erase(at, 1);
  return std::string(without_formula_guard(trim(id)));
}

using Ids = std::vector<std::string>;

std::size_t count_known(const Ids& ids, const KnownNodes& nodes) {
  return static_cast<std::size_t>(std::ranges::count_if(ids, [&](const std::string& id) { return nodes.has(id); }));
}

bool heads_ids(const std::string& cell, const KnownNodes& nodes) {
  return !cell.empty() && !is_digit(cell.back()) && !nodes.has(cell) &&
         (kind_named_like(cell, nodes.kinds) || names_kind_of_node(cell) || !node_columns({cell}).empty());
}

// Where ids come in several kinds, the header may say which is meant.
Ids of_kind_named(const std::string& heading, Ids ids, const KnownNodes& nodes) {
  const std::optional<KindId> kind = nodes.kinds.prefixed ? kind_named_like(heading, nodes.kinds) : std::nullopt;
  for (std::string& id : ids) {
    if (kind && !nodes.names.find(id)) id = nodes.kinds.name_for(*kind, whole_number_in_float(id).value_or(id));
  }
  return ids;
}

Ids ids_in_lines(TextSource& text, const KnownNodes& nodes) {
  Ids ids;
  for (std::string_view line; text.next_line(line);) {
    if (std::string id = id_in_line(line); !id.empty()) ids.push_back(std::move(id));
  }
  if (ids.empty() || !heads_ids(ids[0], nodes)) return ids;
  return of_kind_named(ids[0], Ids(ids.begin() + 1, ids.end()), nodes);
}

// Of a log with both ends, it is the items that are listed.
std::size_t listed_column(const Table& table, const KnownNodes& nodes) {
  const Row& header = table.header();
  for (std::size_t column = 0; nodes.kinds.exist() && column < header.size(); ++column) {
    if (kind_named_like(header[column], nodes.kinds) == nodes.kinds.main_link().target) return column;
  }
  if (!header.empty()) return find_id_column(table, nodes);
  std::vector<std::size_t> fitting;
  for (std::size_t column = 0; column < std::min(widest_row(table.sample()), kSearchedColumns); ++column) {
    if (Cells(table.sample(), column).most([&](std::string_view cell) { return nodes.has(cell); }))
      fitting.push_back(column);
  }
  if (fitting.size() < 2) return fitting.empty() ? 0 : fitting[0];
  throw ContentError("columns {} and {} both name nodes; keep one, or add a header that names the kind",
                     table.number_of(fitting[0]), table.number_of(fitting[1]));
}

// Nothing for text that is no table of several columns.
std::optional<Ids> ids_in_table(TextSource& text, const TableOptions& options, const KnownNodes& nodes) {
  Table table(text, options);
  const Row& header = table.header();
  if (!table.cell_format() && std::max(header.size(), widest_row(table.sample())) < 2) return std::nullopt;
  const auto is_node = [&](const std::string& cell) { return nodes.has(cell); };
  if (header.empty() && table.sample().size() == 1 && std::ranges::count_if(table.sample()[0], is_node) > 1)
    return table.next() ? Ids(table.fields().begin(), table.fields().end()) : Ids();  // As in "P1, P2, P3".
  const std::size_t column = listed_column(table, nodes);
  IdColumn cells(table, column);
  Ids ids;
  while (table.next()) {
    if (const std::string_view id = cells.id_in(table.value(column)); !id.empty())
      ids.emplace_back(without_formula_guard(id));
  }
  return of_kind_named(column < header.size() ? header[column] : "", std::move(ids), nodes);
}

}  // namespace

TableOptions id_list_options(const KnownNodes& nodes) {
  TableOptions options = node_table_options(nodes, Config());
  options.comments = "none";  // A remark names no node, and so does no harm.
  options.is_header = [&nodes](const Row& row, std::span<const Row> /*rest*/) {
    const auto is_word = [&](const std::string& cell) { return heads_ids(cell, nodes); };
    const bool is_header = std::ranges::any_of(row, is_word) || row[0].empty();
    return Decision<bool>{is_header || std::ranges::none_of(row,
                                                            [&](const auto& cell) {
                                                              return nodes.has(cell) ||
                                                                     std::ranges::any_of(cell, is_digit) ||
                                                                     row.size() < 2;
                                                            }),
                          "its words"};
  };
  return options;
}

std::vector<std::string> read_id_list(const std::string& path, const KnownNodes& nodes, InputFiles files) {
  const auto fits = [&](const Table& table) { return could_describe_nodes(table, nodes); };
  const WantedTable wanted{"auto", "auto", id_list_options(nodes), fits, true};
  TextSource lines = open_text(files.open(path), wanted);
  Ids ids = lines.cell_format() ? Ids() : ids_in_lines(lines, nodes);
  // A name may hold a comma or a space, so lines that are all names are not split.
  if (lines.cell_format() || count_known(ids, nodes) < ids.size()) {
    TextSource text = open_text(files.open(path), wanted);
    try {
      std::optional<Ids> column = ids_in_table(text, wanted.options, nodes);
      const std::size_t known = count_known(ids, nodes);
      if (column && (known == 0 || count_known(*column, nodes) > known)) ids = std::move(*column);
      for (const std::string& id : ids) require_all_digits(id);
    } catch (const ContentError& error) {
      fail_at(text.name(), 0, error.what());
    }
  }
  if (ids.empty() || count_known(ids, nodes) > 0) return ids;
  fail_at(lines.name(), 0,
          fmt::format("this list names no node: it has ids such as {}, and the graph has such as {}; correct the list",
                      quote(ids[0]), quote(nodes.names[nodes.names.size() - 1])));
}

}  // namespace rwne
