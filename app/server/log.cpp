#include "log.h"

#include <fmt/chrono.h>

#include <cstdio>

namespace rwne::server {

std::string utc_text(std::time_t time) { return fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(time)); }

void log_line(std::string_view message) {
  // A log that cannot be written must not end the server.
  std::fputs(fmt::format("{} {}\n", utc_text(std::time(nullptr)), message).c_str(), stderr);
}

}  // namespace rwne::server
