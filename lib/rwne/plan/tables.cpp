#include "rwne/plan/tables.h"

#include <fmt/format.h>

#include <bit>

#include "rwne/kernels/adam.h"

namespace rwne {

std::vector<TableShape> parameter_shapes(const Config& config, std::size_t own_nodes) {
  const std::size_t dim = config.trained_dim();
  const auto& hidden = config.model.predictor_hidden;
  std::vector<TableShape> shapes{{kEmbedding, own_nodes, dim, true, config.precision()}};
  if (config.loss.lambda == 0 && !config.trains_relations()) return shapes;
  shapes.push_back({kPredictor, own_nodes, hidden.empty() ? dim : static_cast<std::size_t>(hidden.back()), true,
                    config.precision()});
  if (config.trains_relations())
    shapes.push_back({kOperators, 2 * static_cast<std::size_t>(config.relations.count), dim, false});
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
  if (reuses_whitening(config)) {
    shapes.push_back({kEarlierVectors, own_nodes, config.trained_dim(), true, config.precision()});
    shapes.push_back(whitening_shape(config.trained_dim()));
  }
  return shapes;
}

bool has_finishing(const Config& config) {
  return config.output.smoothing > 0 || config.output.whitening > 0 || config.output.length > 0 ||
         config.trained_dim() < static_cast<std::size_t>(config.model.dim);
}

std::size_t least_whitening_sample(std::size_t columns) {
  constexpr std::size_t kRowsPerColumn = 48;  // More change no score.
  return kRowsPerColumn * columns;
}

std::size_t smoothing_columns(std::size_t nodes, std::size_t columns, std::size_t ranks) {
  constexpr std::size_t kFloatsInCopy = std::size_t{32} << 20;  // Of all ranks together.
  constexpr std::size_t kLeastColumns = 8;                      // Fewer would not fill a vector register.
  constexpr std::size_t kMostColumns = 64;
  const std::size_t affordable = std::bit_floor(kFloatsInCopy / ranks / ((nodes + ranks - 1) / ranks));
  return std::min(columns, std::clamp(affordable, kLeastColumns, kMostColumns));
}

}  // namespace rwne
