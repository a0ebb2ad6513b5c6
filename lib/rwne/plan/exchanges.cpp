#include "rwne/plan/exchanges.h"

#include <algorithm>

namespace rwne {

bool allows_local_steps(const Config& config, std::size_t ranks) {
  return ranks > 1 && config.distributed.exchange_every != 1 && config.node_order() != NodeOrder::kFile &&
         config.objective() != Objective::kExact && config.model.predictor_hidden.empty() && !config.trains_relations();
}

double leaving_chances(const ArcView& graph, Rank rank) {
  const std::size_t begin = rank.begin(graph.nodes());
  const std::size_t end = rank.end(graph.nodes());
  double sum = 0;
  for (std::size_t node = begin; node < end; ++node) {
    double leaving = 0;
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc)
      leaving += graph.targets[arc] < begin || graph.targets[arc] >= end ? graph.weight(arc) : 0;
    if (leaving > 0) sum += leaving / graph.strength(node);
  }
  return sum;
}

std::uint64_t steps_per_exchange(const Config& config, double leaving_chance) {
  if (config.distributed.exchange_every != kFromGraph)
    return static_cast<std::uint64_t>(config.distributed.exchange_every);
  constexpr double kMostSteps = 16;
  return static_cast<std::uint64_t>(std::clamp(1 / leaving_chance, 1.0, kMostSteps));
}

}  // namespace rwne
