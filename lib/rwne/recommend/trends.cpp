#include "rwne/recommend/trends.h"

#include <cmath>

#include "rwne/graph/time/half_life.h"

namespace rwne {

Trends::Trends(ArcView arcs, TimedEdges history, double half_life)
    : arcs_(arcs), last_(last_times(arcs, history)), weights_(weights_by_age(arcs, last_, half_life)) {
  constexpr double kWeek = 7 * kSecondsInDay;
  constexpr float kRatioOfRates = 4;
  const Period whole = period_of(history);
  const double beat = half_life / kTrendsInHalfLife * kSecondsInDay;
  const auto beats_since = [&](double time) { return static_cast<float>((whole.end - time) / beat); };
  Counts without_rows;
  without_rows.idle = beats_since(whole.begin);
  counts_.assign(arcs.nodes(), without_rows);
  for_each_timed_edge(history, [&](TimedEdges rows) {
    const float age = beats_since(rows.front().time);
    const float idle = beats_since(rows.back().time);
    const float quick = std::exp2(-age * kRatioOfRates);
    const float trend = std::exp2(-age);
    const float slow = std::exp2(-age / kRatioOfRates);
    const float active = std::exp2(-idle);
    for (const NodeId node : {rows[0].ends.source, rows[0].ends.target}) {
      Counts& counts = counts_[node];
      counts.quick += quick;
      counts.trend += trend;
      counts.slow += slow;
      counts.active += active;
      counts.last_week += whole.end - rows.back().time < kWeek ? 1 : 0;
      counts.age = std::max(counts.age, age);
      counts.idle = std::min(counts.idle, idle);
    }
  });
}

std::vector<NodeId> Trends::latest_neighbours(NodeId node, std::size_t most) const {
  std::vector<std::pair<double, NodeId>> by_time;
  for (std::uint64_t arc = arcs_.offsets[node]; arc < arcs_.offsets[node + 1]; ++arc) {
    if (!std::isnan(last_[arc])) by_time.emplace_back(last_[arc], arcs_.targets[arc]);
  }
  std::vector<NodeId> latest(std::min(most, by_time.size()));
  std::partial_sort(by_time.begin(), by_time.begin() + std::ssize(latest), by_time.end(), std::greater());
  for (std::size_t i = 0; i < latest.size(); ++i) latest[i] = by_time[i].second;
  return latest;
}

}  // namespace rwne
