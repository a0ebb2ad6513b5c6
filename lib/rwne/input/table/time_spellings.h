#pragma once
// The ways to write a time. One is a day, then perhaps a clock, then perhaps a zone, and each of these has a list of
// formats. A text is read whole, or not at all.

#include <optional>
#include <string_view>

#include "rwne/config/choices.h"
#include "rwne/input/table/dates.h"

namespace rwne {

struct Date {
  double moment;
  double seconds = 0;           // How long it lasts, if it names a whole day, month or year.
  bool is_placeholder = false;  // It stands for no date, as 0000-00-00 and 9999-12-31 do.
  bool depends_on_order = false;

  bool operator==(const Date&) const = default;
};

/// `order` says how to read 3/1/24, and must not be kAuto. A number may be a year, a date without separators, or a Unix
/// time in seconds, milliseconds, microseconds or nanoseconds.
std::optional<Date> parse_time(std::string_view text, DateOrder order);

}  // namespace rwne
