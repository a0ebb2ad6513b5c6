#pragma once

#include <ctime>
#include <string>
#include <string_view>

namespace rwne::server {

/// Such as 2026-01-31T23:59:00Z.
std::string utc_text(std::time_t time);

/// One line on standard error, after the time. Any thread may call it.
void log_line(std::string_view message);

}  // namespace rwne::server
