#pragma once

// Prometheus's text format.

#include <array>
#include <atomic>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace rwne::server {

/// The counts and times of requests. It is for one thread.
class RequestMetrics {
 public:
  /// `route` becomes a label, so it must be one of a few that never go away.
  void count(std::string_view route, int status, double seconds);
  std::string text() const;

 private:
  static constexpr std::array kBucketSeconds{0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0};

  struct OfRoute {
    std::map<int, std::uint64_t> by_status;
    std::array<std::uint64_t, kBucketSeconds.size()> at_most{};
    std::uint64_t requests = 0;
    double seconds = 0;
  };
  std::map<std::string_view, OfRoute> routes_;
};

/// How often answers fall short. Threads may count at once.
struct AnswerMetrics {
  using Counter = std::atomic<std::uint64_t>;
  Counter lists, short_lists, popular_lists, unknown_nodes, unknown_items;

  std::string text() const;
};

/// A metric with one value and no labels. `type` is counter or gauge.
std::string single_metric(std::string_view name, std::string_view type, std::string_view help, double value);

}  // namespace rwne::server
