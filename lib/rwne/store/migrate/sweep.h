#pragma once

#include <filesystem>
#include <optional>

#include "rwne/support/json_text.h"

namespace rwne::migrate {

/// Up to release 0.2, a sweep knew a run only by the name of its folder, a checksum of its `settings` of that time.
/// Finds such a run among `runs`, if its stored config has those settings that its name leaves out.
std::optional<std::string> earlier_name(const std::filesystem::path& runs, const Json& settings);

}  // namespace rwne::migrate
