#pragma once
// Moments as text. A *moment* is seconds since the start of 1970: in UTC if its text named a zone, and otherwise on the
// clock that the text showed.

#include <optional>
#include <string>

#include "rwne/graph/time/history.h"

namespace rwne {

/// Such as "2024-03-01" at midnight, and "2024-03-01 08:26:00" otherwise. Nothing outside the years 1 to 9999.
std::optional<std::string> date_text(double moment);

/// Such as "08:26:00".
std::string time_of_day_text(double seconds);

}  // namespace rwne
