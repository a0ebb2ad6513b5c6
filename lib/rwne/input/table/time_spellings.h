#pragma once

#include "rwne/input/table/dates.h"

namespace rwne {

/// The moment in a cell that is known to hold one. Besides what parse_date() and date_in_number() read, that may be
/// 2024, 2024-03, 20240301T082600, 2024年3月1日, "Friday, 1st March 2024" or "Fri Mar 01 08:26:00 +0000 2024".
/// An offset such as +02:00 is taken off, so that rows from several zones compare.
std::optional<double> parse_time(std::string_view cell, DateOrder order);

}  // namespace rwne
