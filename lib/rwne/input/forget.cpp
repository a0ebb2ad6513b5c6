#include "rwne/input/forget.h"

#include "rwne/graph/changes/holdout.h"
#include "rwne/graph/changes/removal.h"
#include "rwne/input/nodes/node_rows.h"
#include "rwne/input/table/numbers.h"

namespace rwne {
namespace {

using IsGone = std::function<bool(std::string_view)>;

// Such as who referred a customer. In a column of prices or categories, a cell equals an id only by chance.
bool names_nodes(const NodeTable& table, std::size_t column, const KnownNodes& nodes) {
  std::ptrdiff_t lead = 0;
  for (std::size_t row = 0; row < table.nodes.size(); ++row) {
    const std::string_view cell = table.cell(row, column);
    if (!cell.empty()) lead += nodes.has(cell) && !looks_numeric(cell) ? 1 : -1;
  }
  return lead > 0;
}

NodeTable without_cells_of(const IsGone& is_gone, const NodeTable& table, const Graph& graph) {
  NodeTable kept{table.file, table.columns, {}};
  kept.warnings = table.warnings;
  for (const auto& [column, id] : table.conflicts) kept.conflicts[column] = is_gone(id) ? "a forgotten node" : id;
  std::vector<bool> has_names(table.columns.size());
  for (std::size_t column = 0; column < has_names.size(); ++column)
    has_names[column] = names_nodes(table, column, {graph.names, graph.kinds, is_gone});
  for (std::size_t row = 0; row < table.nodes.size(); ++row) {
    if (is_gone(table.nodes[row])) continue;
    kept.nodes.add(table.nodes[row]);
    for (std::size_t column = 0; column < has_names.size(); ++column) {
      const std::string_view cell = table.cell(row, column);
      kept.add_cell(has_names[column] && is_gone(cell) ? "" : cell);
    }
  }
  return kept;
}

void remove_labels_of(const IsGone& is_gone, Labels& labels) {
  const Labels all = labels;
  labels.nodes = labels.classes = {};
  labels.offsets = {0};
  labels.members.clear();
  labels.warnings.clear();  // They quote names.
  for (std::size_t node = 0; node < all.nodes.size(); ++node) {
    if (is_gone(all.nodes[node])) continue;
    labels.nodes.add(all.nodes[node]);
    for (const NodeId label : all.of(node)) labels.members.push_back(labels.classes.add(all.classes[label]));
    std::sort(labels.members.begin() + static_cast<std::ptrdiff_t>(labels.offsets.back()), labels.members.end());
    labels.offsets.push_back(labels.members.size());
  }
}

}  // namespace

void forget(const ForgetList& list, bool places_lone_nodes, Dataset& dataset) {
  Graph& graph = dataset.graph;
  const std::vector<bool> had_rows = nodes_in_rows(graph);
  std::vector<std::string> keys;
  std::vector<bool> goes(graph.nodes());
  for (const std::string& name : list.nodes) {
    const std::optional<NodeId> node = graph.names.find(name);
    if (node) goes[*node] = true;
    if (node || !dataset.lineage.forgotten.has_node_called(name, graph.kinds))
      keys.push_back(node ? Forgotten::key_of(graph, *node) : name);
  }
  std::vector<Edge> pairs;
  for (const auto& [from, to] : list.pairs) {
    const Edge pair{graph.names.number_of(from), graph.names.number_of(to)};
    const bool may_turn = graph.kinds.kind_of(pair.source) != graph.kinds.kind_of(pair.target);
    for (const Edge ends : {pair, may_turn ? Edge{pair.target, pair.source} : pair}) {
      pairs.push_back(ends);
      keys.push_back(Forgotten::key_of(Forgotten::key_of(graph, ends.source), Forgotten::key_of(graph, ends.target),
                                       graph.directed));
    }
  }
  double newest = kTimeless;
  for (const History* rows : {&graph.history, &graph.dislike_history}) {
    if (!rows->empty()) newest = std::max(newest, period_of(*rows).end);
  }
  for (const Fact& fact : graph.facts) newest = std::max(newest, fact.since);
  dataset.lineage.forgotten.add(keys, newest);

  for_each_pair(graph, [&](Edge pair) {
    if (goes[pair.source] || goes[pair.target]) pairs.push_back(pair);
  });
  remove_all_of_pairs(graph, std::move(pairs));
  if (graph.edges() == 0) throw InputError("no edge would be left after forgetting these; delete the run instead");
  const std::vector<bool> has_rows = nodes_in_rows(graph);
  const std::vector<bool> has_edge = nodes_with_edges(graph);
  const std::vector<NodeId> lone = std::exchange(graph.lone, {});
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    if (std::ranges::binary_search(lone, node) ||
        (!has_edge[node] && places_lone_nodes && graph.features.describe(node))) {
      graph.lone.push_back(node);
    } else if (had_rows[node] && !has_rows[node]) {
      goes[node] = true;
    }
  }
  remove_nodes(graph, goes);
}

void remove_forgotten_cells(Dataset& dataset) {
  const Graph& graph = dataset.graph;
  const Forgotten& forgotten = dataset.lineage.forgotten;
  if (forgotten.empty()) return;
  const IsGone is_gone = [&](std::string_view text) {
    return forgotten.has_node_called(text, graph.kinds) && nodes_called(text, graph.names, graph.kinds).empty();
  };
  for (NodeTable& table : dataset.catalogue) table = without_cells_of(is_gone, table, graph);
  if (dataset.labels) remove_labels_of(is_gone, *dataset.labels);
}

}  // namespace rwne
