#pragma once

#include <optional>
#include <string_view>

namespace rwne {

/// The seconds that a zone such as CEST or America/Los_Angeles is ahead of UTC when its clocks show `local`. Nothing
/// for a name that is unknown, or that several zones share, as CST and IST are.
std::optional<double> offset_of_named_zone(std::string_view name, double local);

}  // namespace rwne
