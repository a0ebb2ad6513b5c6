#pragma once

// The times of a graph's edges. An edge is *new* at its first row, and its *age* counts from its last row to *now*,
// which is the newest row of all. So a graph gives the same answers on whatever day it is asked.

#include <optional>
#include <span>

#include "rwne/graph/graph.h"

namespace rwne {

inline constexpr double kSecondsInDay = 86'400;

using TimedEdges = std::span<const TimedEdge>;

/// Calls `visit` with the rows of each edge, oldest first.
template <typename Visit>
void for_each_timed_edge(TimedEdges history, const Visit& visit) {
  for (std::size_t begin = 0, end = 0; begin < history.size(); begin = end) {
    while (end < history.size() && history[end].ends == history[begin].ends) ++end;
    visit(history.subspan(begin, end - begin));
  }
}

/// The ends of a row, as a History has them.
inline Edge as_in_history(Edge ends, bool directed) {
  return directed || ends.source < ends.target ? ends : Edge{ends.target, ends.source};
}

/// Sorts rows into a History.
void sort_history(History& rows, bool directed);

struct Period {
  double begin;
  double end;
};
/// From the oldest row to the newest. There must be one.
Period period_of(TimedEdges history);

/// The time from which the newest `share` of the edges are new, or more of them where times are equal. Nothing if no
/// time would leave an edge on either side.
std::optional<double> start_of_newest(TimedEdges history, double share);

/// Up to `most` periods that follow each other up to now, newest first. In each, a twentieth of the edges are new.
/// Whatever is fitted to times is fitted to foretell each of these from the rows before it.
std::vector<Period> newest_periods(TimedEdges history, std::size_t most = 3);

/// The time of each arc's last row. NaN for an arc that has none.
std::vector<double> last_times(ArcView arcs, TimedEdges history);

/// Each arc's weight in walks: it halves with every `half_life` days of age, down to a floor. Arcs with a time keep
/// their total weight, so linked tables keep their shares.
std::vector<float> weights_by_age(ArcView arcs, std::span<const double> last, double half_life);

/// `graph` as walks see it: with those weights, and maybe with its arcs going `both_ways`.
Graph as_walked(Graph graph, double half_life, bool both_ways);

}  // namespace rwne
