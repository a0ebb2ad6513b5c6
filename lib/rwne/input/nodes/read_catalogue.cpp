#include "rwne/input/nodes/read_catalogue.h"

#include "rwne/input/nodes/match_nodes.h"
#include "rwne/input/nodes/node_rows.h"
#include "rwne/input/open_text.h"
#include "rwne/input/table/id_column.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

void read_node_rows(Table& table, std::size_t id_column, NodeTable& read) {
  IdColumn ids(table, id_column);
  std::size_t repeats = 0;
  std::string first_repeat;
  while (table.next()) {
    if (table.fields().size() > table.header_width()) {
      throw ContentError("this row has {} columns and the header has {}; quote values that hold the separator",
                         table.fields().size(), table.header().size());
    }
    const std::string_view id = ids.id_in(table.value(id_column));
    if (id.empty()) continue;
    require_all_digits(id);
    if (const std::optional<NodeId> row = read.nodes.find(id)) {
      if (repeats++ == 0) first_repeat = id;
      for (std::size_t column = 0; column < read.columns.size(); ++column) {
        if (table.field(column) != read.cell(*row, column)) read.conflicts.try_emplace(read.columns[column], id);
      }
      continue;
    }
    read.nodes.add(id);
    for (std::size_t column = 0; column < read.columns.size(); ++column) read.add_cell(table.value(column));
  }
  if (read.conflicts.empty()) return;
  read.warnings.push_back(fmt::format("{}: {} rows repeat an id, such as {}; the first row of each is shown", read.file,
                                      repeats, quote(first_repeat)));
}

}  // namespace

NodeTable read_node_table(ByteSource bytes, const Names& names, const Kinds& kinds, const std::string& encoding) {
  const KnownNodes known{names, kinds};
  TableOptions options = node_table_options(known, Config());
  options.section = "graph.nodes";
  const auto fits = [&](const Table& table) { return could_describe_nodes(table, known); };
  TextSource text = open_text(std::move(bytes), {encoding, "auto", options, fits, true});
  NodeTable read{text.name(), {}, {}};
  IdSource source{text.name(), "", "auto", "name the column of ids after one"};
  try {
    Table table(text, options);
    if (table.header().empty() || table.sample().empty())
      fail_at(text.name(), 0, "a table of nodes needs a header, and a row for each node below it; add what is missing");
    read.columns = table.header();
    const std::size_t id_column = std::min(find_id_column(table, known), read.columns.size() - 1);
    source.column = read.columns[id_column];
    read_node_rows(table, id_column, read);
  } catch (const ContentError& error) {
    text.fail("{}", error.what());
  }
  try {
    match_kind(read.nodes, source, names, kinds);
  } catch (const ContentError& error) {
    fail_at(text.name(), 0, error.what());
  }
  if (names.count_known(read.nodes) > 0) return read;
  fail_at(text.name(), 0,
          fmt::format("no row is about a node of the graph; put the ids, such as {}, in the first column",
                      quote(kinds.plain_id(0, names[0]))));
}

}  // namespace rwne
