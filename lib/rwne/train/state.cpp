#include "rwne/train/state.h"

#include <fmt/format.h>

#include "rwne/kernels/adam.h"

namespace rwne {

std::vector<TableShape> parameter_shapes(const Config& config, std::size_t own_nodes) {
  const auto dim = static_cast<std::size_t>(config.model.dim);
  const auto& hidden = config.model.predictor_hidden;
  std::vector<TableShape> shapes{{kEmbedding, own_nodes, dim, true}};
  if (config.loss.lambda == 0) return shapes;
  shapes.push_back({kPredictor, own_nodes, hidden.empty() ? dim : static_cast<std::size_t>(hidden.back()), true});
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
    add("", parameter.columns);
    if (config.optimizer.beta1 > 0) add(kFirstMoment, parameter.columns);
    if (config.second_moment() == SecondMoment::kElement) add(kSecondMoment, parameter.columns);
    add(kPerRow, kernels::kPerRowColumns);
  }
  if (config.train.freeze) shapes.push_back({kFrozen, own_nodes, 1, true});
  return shapes;
}

State::State(const Config& config, std::size_t graph_nodes, Rank own_rank) : nodes(graph_nodes), rank(own_rank) {
  for (const TableShape& shape : state_shapes(config, rank.size(nodes))) add(shape);
}

Rows State::add(TableShape shape) {
  Matrix values(shape.rows, shape.columns);
  tables.push_back({std::move(shape), std::move(values)});
  return tables.back().values.view();
}

Rows State::find(const std::string& name) {
  for (Table& table : tables) {
    if (table.shape.name == name) return table.values.view();
  }
  return {};
}

}  // namespace rwne
