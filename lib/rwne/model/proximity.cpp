#include "rwne/model/proximity.h"

#include <numeric>

#include "rwne/support/error.h"

namespace rwne {

std::vector<double> proximity_row(const ArcView& graph, const Config& config, NodeId root) {
  const Config::Walk& walk = config.walk;
  if (config.walk_type() == WalkType::kNode2vec) {
    throw InputError(
        "the node2vec walk has no closed form for D; count hits in the output of `rwne walks` to estimate it");
  }
  const double restart = config.walk_type() == WalkType::kRwr ? walk.alpha : 0;
  const std::vector<double> step_weights =
      config.walk_type() == WalkType::kDropout ? walk.beta : std::vector<double>(config.walk_length(), 1);
  const double total_weight = std::accumulate(step_weights.begin(), step_weights.end(), 0.0);

  std::vector<double> row(graph.nodes());
  std::vector<double> here(graph.nodes());
  std::vector<double> next(graph.nodes());
  const auto step_from = [&](std::size_t node, double mass) {
    const double per_weight = mass / graph.strength(node);
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
      next[graph.targets[arc]] += per_weight * graph.weight(arc);
    }
  };
  if (graph.degree(root) == 0) return row;
  here[root] = 1;
  for (const double weight : step_weights) {
    double returning = 0;
    for (std::size_t node = 0; node < graph.nodes(); ++node) {
      if (here[node] == 0) continue;
      const double staying = graph.degree(node) == 0 ? 0 : here[node] * (1 - restart);
      returning += here[node] - staying;
      here[node] = 0;
      if (staying > 0) step_from(node, staying);
    }
    step_from(root, returning);
    here.swap(next);
    for (std::size_t node = 0; node < graph.nodes(); ++node) row[node] += here[node] * weight / total_weight;
  }
  return row;
}

}  // namespace rwne
