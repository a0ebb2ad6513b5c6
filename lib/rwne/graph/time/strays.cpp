#include "rwne/graph/time/strays.h"

#include <algorithm>

#include "rwne/graph/time/order.h"

namespace rwne {

namespace {

constexpr std::size_t kRowsPerStray = 20;

// Rows are strays if they follow a gap far wider than those before it, and are far fewer than would have come at the
// usual rate in the time that they are ahead. The first day after a holiday is too full for that.
double newest_usual_time(std::vector<double>& times) {
  constexpr std::size_t kLeastLookedAt = 200;
  constexpr double kFarWider = 3;
  constexpr double kFarFewer = 100;
  constexpr double kWeek = 7 * kSecondsInDay;
  const std::size_t most = std::max<std::size_t>(times.size() / kRowsPerStray, times.size() >= 8 ? 1 : 0);
  const auto newest = std::span(times).last(std::min(times.size(), std::max(2 * most, kLeastLookedAt)));
  const auto early = times.begin() + static_cast<std::ptrdiff_t>(most);
  std::ranges::nth_element(times, early);
  const double begin = *early;  // Strays at the other end do not count.
  std::ranges::nth_element(times, times.end() - std::ssize(newest));
  std::ranges::sort(newest);
  double widest = 0;
  for (std::size_t i = 1; i < newest.size(); ++i) {
    const std::size_t beyond = newest.size() - i;
    const double last = newest[i - 1];
    const double gap = newest[i] - last;
    const double span = std::max(last - begin, kSecondsInDay);
    const double expected = static_cast<double>(times.size()) * (newest[i + (beyond - 1) / 2] - last) / span;
    const bool is_far = gap > kFarWider * widest && gap > std::min(span, kWeek);
    if (beyond <= most && is_far && kFarFewer * static_cast<double>(beyond) <= expected) return last;
    if (last >= begin) widest = std::max(widest, gap);
  }
  return newest.back();
}

}  // namespace

Period period_without_strays(std::vector<double> times) {
  const double end = newest_usual_time(times);
  for (double& time : times) time = -std::min(time, end);
  return {-newest_usual_time(times), end};
}

std::size_t undate_strays(Graph& graph, Period usual) {
  const auto is_stray = [&](const auto& row) { return row.time < usual.begin || row.time > usual.end; };
  const auto strays = static_cast<std::size_t>(std::ranges::count_if(graph.history, is_stray));
  if (strays == 0) return 0;
  const auto undate = [&](auto& row) {
    if (is_stray(row)) row.time = usual.begin;
  };
  std::ranges::for_each(graph.history, undate);
  std::ranges::for_each(graph.order, undate);
  sort_history(graph.history, graph.directed);
  sort_order(graph.order);
  for (Fact& fact : graph.facts) {
    if (is_stray(TimedEdge{{}, fact.since, 0})) fact.since = kTimeless;
  }
  return strays;
}

std::vector<double> times_of(TimedEdges history) {
  std::vector<double> times(history.size());
  std::ranges::transform(history, times.begin(), &TimedEdge::time);
  return times;
}

}  // namespace rwne
