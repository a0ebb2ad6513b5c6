#include "rwne/graph/time/history.h"

#include <cmath>
#include <limits>

#include "rwne/graph/builder.h"

namespace rwne {

void sort_history(History& rows, bool directed) {
  for (TimedEdge& row : rows) row.ends = as_in_history(row.ends, directed);
  std::sort(rows.begin(), rows.end());
}

Period period_of(TimedEdges history) {
  const auto [oldest, newest] = std::ranges::minmax(history, {}, &TimedEdge::time);
  return {oldest.time, newest.time};
}

std::optional<double> start_of_newest(TimedEdges history, double share) {
  std::vector<double> times;
  for_each_timed_edge(history, [&](TimedEdges rows) { times.push_back(rows.front().time); });
  const auto newer = static_cast<std::ptrdiff_t>(std::ceil(share * static_cast<double>(times.size())));
  if (newer == 0) return std::nullopt;
  const auto first_newer = times.end() - std::min(newer, std::ssize(times));
  std::nth_element(times.begin(), first_newer, times.end());
  const double oldest = std::ranges::min(times);
  if (*first_newer > oldest) return *first_newer;
  std::erase(times, oldest);
  return times.empty() ? std::nullopt : std::optional(std::ranges::min(times));
}

std::vector<Period> newest_periods(TimedEdges history, std::size_t most) {
  constexpr double kShareOfEach = 0.05;
  std::vector<Period> periods;
  double end = std::numeric_limits<double>::infinity();
  for (std::size_t count = 1; count <= most; ++count) {
    const std::optional<double> begin = start_of_newest(history, kShareOfEach * static_cast<double>(count));
    if (!begin || *begin == end) continue;
    periods.push_back({*begin, end});
    end = *begin;
  }
  return periods;
}

std::vector<double> last_times(ArcView arcs, TimedEdges history) {
  std::vector<double> last(arcs.targets.size(), NAN);
  const auto note = [&](NodeId from, NodeId to, double time) {
    if (const auto arc = arcs.find_arc(from, to)) last[*arc] = std::fmax(last[*arc], time);
  };
  for_each_timed_edge(history, [&](TimedEdges rows) {
    const TimedEdge& row = rows.back();
    note(row.ends.source, row.ends.target, row.time);
    if (!arcs.directed) note(row.ends.target, row.ends.source, row.time);
  });
  return last;
}

std::vector<float> weights_by_age(ArcView arcs, std::span<const double> last, double half_life) {
  constexpr double kFloor = 0.02;  // Old edges still say which nodes belong together.
  double now = NAN;
  for (const double time : last) now = std::fmax(now, time);
  std::vector<float> weights(last.size());
  double total = 0;
  double aged_total = 0;
  for (std::size_t arc = 0; arc < last.size(); ++arc) {
    weights[arc] = arcs.weight(arc);
    if (std::isnan(last[arc])) continue;
    total += weights[arc];
    weights[arc] *= static_cast<float>(std::exp2((last[arc] - now) / (half_life * kSecondsInDay)) + kFloor);
    aged_total += weights[arc];
  }
  for (std::size_t arc = 0; arc < last.size(); ++arc) {
    if (std::isnan(last[arc])) continue;
    weights[arc] = std::max(static_cast<float>(weights[arc] * total / aged_total), std::numeric_limits<float>::min());
  }
  return weights;
}

Graph as_walked(Graph graph, double half_life, bool both_ways) {
  if (!graph.history.empty() && half_life > 0)
    graph.weights = weights_by_age(graph, last_times(graph, graph.history), half_life);
  return graph.directed && both_ways ? with_arcs_both_ways(std::move(graph)) : graph;
}

}  // namespace rwne
