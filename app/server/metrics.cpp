#include "metrics.h"

#include <fmt/format.h>

namespace rwne::server {
namespace {

std::string metric_heading(std::string_view name, std::string_view type, std::string_view help) {
  return fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name, help, type);
}

}  // namespace

void RequestMetrics::count(std::string_view route, int status, double seconds) {
  OfRoute& counts = routes_[route];
  ++counts.by_status[status];
  ++counts.requests;
  counts.seconds += seconds;
  for (std::size_t i = 0; i < kBucketSeconds.size(); ++i) counts.at_most[i] += seconds <= kBucketSeconds[i] ? 1 : 0;
}

std::string RequestMetrics::text() const {
  constexpr std::string_view kCounts = "rwne_requests_total";
  constexpr std::string_view kTimes = "rwne_request_duration_seconds";
  std::string counts = metric_heading(kCounts, "counter", "Requests that were answered or refused.");
  std::string times = metric_heading(kTimes, "histogram", "From the end of a request to the start of its answer.");
  for (const auto& [route, of_route] : routes_) {
    const std::string label = fmt::format("route=\"{}\"", route);
    for (const auto& [status, requests] : of_route.by_status)
      counts += fmt::format("{}{{{},status=\"{}\"}} {}\n", kCounts, label, status, requests);
    for (std::size_t i = 0; i < kBucketSeconds.size(); ++i)
      times += fmt::format("{}_bucket{{{},le=\"{}\"}} {}\n", kTimes, label, kBucketSeconds[i], of_route.at_most[i]);
    times += fmt::format("{}_bucket{{{},le=\"+Inf\"}} {}\n", kTimes, label, of_route.requests);
    times += fmt::format("{}_sum{{{}}} {}\n", kTimes, label, of_route.seconds);
    times += fmt::format("{}_count{{{}}} {}\n", kTimes, label, of_route.requests);
  }
  return counts + times;
}

std::string AnswerMetrics::text() const {
  const auto counter = [](std::string_view name, std::string_view help, const Counter& count) {
    return single_metric(fmt::format("rwne_{}_total", name), "counter", help, static_cast<double>(count.load()));
  };
  return counter("lists", "Lists of recommend and similar.", lists) +
         counter("short_lists", "Lists with fewer answers than were asked for.", short_lists) +
         counter("popular_fallbacks", "Lists of what is popular, as nothing was known of the asker.", popular_lists) +
         counter("unknown_nodes", "Nodes that were asked about, and that the run does not have.", unknown_nodes) +
         counter("unknown_items", "Values of like that name no node.", unknown_items);
}

std::string single_metric(std::string_view name, std::string_view type, std::string_view help, double value) {
  return metric_heading(name, type, help) + fmt::format("{} {}\n", name, value);
}

}  // namespace rwne::server
