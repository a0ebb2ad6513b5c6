#include "rwne/train/state.h"

#include <fmt/format.h>

#include "rwne/kernels/adam.h"

namespace rwne {

std::vector<TableShape> parameter_shapes(const Config& config, std::size_t own_nodes) {
  const std::size_t dim = config.trained_dim();
  const auto& hidden = config.model.predictor_hidden;
  std::vector<TableShape> shapes{{kEmbedding, own_nodes, dim, true, config.precision()}};
  if (config.loss.lambda == 0) return shapes;
  shapes.push_back({kPredictor, own_nodes, hidden.empty() ? dim : static_cast<std::size_t>(hidden.back()), true,
                    config.precision()});
  for (std::size_t layer = 0, inputs = dim; layer < hidden.size(); ++layer) {
    const auto outputs = static_cast<std::size_t>(hidden[layer]);
    shapes.push_back({fmt::format("hidden{}.weight", layer), outputs, inputs, false});
    shapes.push_back({fmt::format("hidden{}.bias", layer), 1, outputs, false});
    inputs = outputs;
  }
  return shapes;
}

std::vector<TableShape> state_shapes(const Config& config, std::size_t own_nodes) {
  std::vector<TableShape> shapes;
  for (const TableShape& parameter : parameter_shapes(config, own_nodes)) {
    const auto add = [&](const std::string& suffix, std::size_t columns) {
      shapes.push_back({parameter.name + suffix, parameter.rows, columns, parameter.per_node});
    };
    shapes.push_back(parameter);
    if (config.optimizer.beta1 > 0) add(kFirstMoment, parameter.columns);
    if (config.second_moment() == SecondMoment::kElement) add(kSecondMoment, parameter.columns);
    add(kPerRow, kernels::kPerRowColumns);
  }
  const std::size_t added = static_cast<std::size_t>(config.model.dim) - config.trained_dim();
  if (added > 0 && !config.train.init.empty()) shapes.push_back({kEarlierColumns, own_nodes, added, true});
  if (config.train.freeze) shapes.push_back({kFrozen, own_nodes, 1, true});
  return shapes;
}

State::State(const Config& config, std::size_t graph_nodes, Rank own_rank, std::span<const NodeId> node_order)
    : nodes(graph_nodes), rank(own_rank), order(node_order) {
  const std::size_t most_slots =
      Schedule::most_roots(config) * (1 + config.walk_length() + config.negatives_per_group());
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
