#pragma once

#include <chrono>
#include <cstddef>

// The limits that docs/server.md states.
namespace rwne::server {

struct ConnectionLimits {
  std::size_t head_bytes = std::size_t{16} << 10;  // The request line and the headers.
  std::size_t body_bytes = std::size_t{1} << 20;
  std::size_t connections = 2000;
  std::chrono::milliseconds to_send{10'000};  // A whole request, from its first byte.
  std::chrono::milliseconds to_take{30'000};  // A whole answer.
  std::chrono::milliseconds idle{75'000};     // Longer than the usual minute of a proxy, which should close first.
};

inline constexpr std::size_t kMostTop = 1000;
inline constexpr std::size_t kMostNodes = 1000;
inline constexpr std::size_t kMostAnswers = 100'000;  // The nodes times `top`.
inline constexpr std::size_t kMostListedIds = 100'000;
inline constexpr std::size_t kMostConditions = 20;
inline constexpr std::size_t kMostShownColumns = 20;

}  // namespace rwne::server
