#include "rwne/train/state.h"

namespace rwne {

namespace {

std::size_t most_of_relation_term(const Config& config) {
  const std::size_t groups = Schedule::most_roots(config) / static_cast<std::size_t>(config.negatives.shared_by) + 2;
  if (!config.trains_relations()) return 0;
  return Schedule::most_roots(config) * config.crossings_per_root() +
         groups * static_cast<std::size_t>(config.relations.negatives);
}

}  // namespace

State::State(const Config& config, std::size_t graph_nodes, Rank own_rank, std::span<const NodeId> node_order)
    : nodes(graph_nodes), rank(own_rank), order(node_order) {
  if (!config.uses_fused_engine() && rank.count == 1) torch_device = config.device();
  const std::size_t most_slots =
      Schedule::most_roots(config) * (1 + config.walk_length() + config.negatives_per_group()) +
      most_of_relation_term(config);
  const std::size_t others = nodes - rank.size(nodes);
  const std::size_t most_ghosts = config.objective() == Objective::kExact ? others : std::min(others, 2 * most_slots);
  for (const TableShape& shape : state_shapes(config, rank.size(nodes))) {
    add(shape, shape.name == kEmbedding || shape.name == kPredictor ? most_ghosts : 0);
  }
}

StoredRows State::add(TableShape shape, std::size_t ghost_rows) {
  Matrix values(shape.rows + ghost_rows, (shape.columns * bytes_of(shape.precision) + 3) / 4);
  tables.push_back({std::move(shape), std::move(values), ghost_rows});
  return tables.back().view();
}

StoredRows State::stored(const std::string& name, bool with_ghosts) const {
  for (const Table& table : tables) {
    if (table.shape.name == name) return table.view().slice(0, table.shape.rows + (with_ghosts ? table.ghost_rows : 0));
  }
  return {};
}

Rows State::find(const std::string& name) {
  const StoredRows table = stored(name);
  return {table.floats(0), table.rows, table.columns};
}

}  // namespace rwne
