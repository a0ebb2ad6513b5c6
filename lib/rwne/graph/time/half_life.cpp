#include "rwne/graph/time/half_life.h"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "rwne/support/text.h"

namespace rwne {
namespace {

struct NewEdge {
  NodeId node;
  double time;
};

// Of the nodes that are recommended. A customer's own bursts of buying say nothing about tomorrow's bestsellers.
std::vector<NewEdge> new_edges_of_targets(TimedEdges history, const Kinds& kinds) {
  constexpr std::size_t kMostEdges = 1'000'000;  // They bound the time, and are plenty for one number.
  const std::size_t stride = history.size() / kMostEdges + 1;
  std::vector<NewEdge> found;
  std::size_t count = 0;
  for_each_timed_edge(history, [&](TimedEdges rows) {
    if (count++ % stride != 0) return;
    for (const NodeId node : {rows[0].ends.source, rows[0].ends.target}) {
      if (!kinds.exist() || kinds.of[node] == kinds.main_link().target) found.push_back({node, rows[0].time});
    }
  });
  return found;
}

// The log-likelihood of the nodes that get an edge in `period`, among those that had one before.
double likelihood_of(Period period, std::span<const NewEdge> edges, std::size_t nodes, double seconds) {
  constexpr double kShareOfDegree = 0.1;  // Without it, one sale of a forgotten item would outweigh all others.
  std::vector<double> trends(nodes);
  std::vector<double> degrees(nodes);
  for (const auto [node, time] : edges) {
    if (time >= period.begin) continue;
    trends[node] += std::exp2((time - period.begin) / seconds);
    ++degrees[node];
  }
  const double all_trends = std::max(std::accumulate(trends.begin(), trends.end(), 0.0), 1e-300);
  const double all_degrees = std::accumulate(degrees.begin(), degrees.end(), 0.0);
  double sum = 0;
  for (const auto [node, time] : edges) {
    if (time < period.begin || time >= period.end || degrees[node] == 0) continue;
    sum += std::log(std::lerp(trends[node] / all_trends, degrees[node] / all_degrees, kShareOfDegree));
  }
  return sum;
}

}  // namespace

double fit_half_life(TimedEdges history, const Kinds& kinds, std::size_t nodes) {
  constexpr int kTrials = 24;  // Down from the whole length of the history, two to a halving.
  const Period whole = period_of(history);
  const double longest = std::max(whole.end - whole.begin, 1.0);
  const std::vector<NewEdge> edges = new_edges_of_targets(history, kinds);
  const std::vector<Period> periods = newest_periods(history);
  double best_seconds = longest;
  double best_likelihood = -HUGE_VAL;
  for (int trial = 0; trial < kTrials; ++trial) {
    const double seconds = longest * std::exp2(-trial / 2.0);
    double likelihood = 0;
    for (const Period period : periods) likelihood += likelihood_of(period, edges, nodes, seconds);
    if (likelihood > best_likelihood) std::tie(best_likelihood, best_seconds) = std::pair(likelihood, seconds);
  }
  const double days = kTrendsInHalfLife * best_seconds / kSecondsInDay;
  return parse_number(fmt::format("{:.2g}", days)).value_or(days);
}

}  // namespace rwne
