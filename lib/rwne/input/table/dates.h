#pragma once

// Dates as text. A *moment* is seconds since the start of 1970, on the clock that the text shows.

#include <optional>
#include <string>
#include <string_view>

#include "rwne/config/choices.h"
#include "rwne/graph/time/history.h"

namespace rwne {

struct Date {
  double moment;
  bool has_time;  // False for a whole day.
};

/// Reads 2024-03-01, 1.3.2024, 3/1/24, 1 Mar 2024 or March 1, 2024, each with or without a time of day. A time zone
/// is passed over. `order` says how to read 3/1/24; kAuto is day first.
std::optional<Date> parse_date(std::string_view text, DateOrder order);
/// Reads a number as a date: 20240301, or a Unix time in seconds, milliseconds, microseconds or nanoseconds.
std::optional<Date> date_in_number(std::string_view text);

/// Such as "2024-03-01" at midnight, and "2024-03-01 08:26:00" otherwise. Nothing outside the years 1 to 9999.
std::optional<std::string> date_text(double moment);
/// Such as "08:26:00".
std::string time_of_day_text(double seconds);

}  // namespace rwne
