#pragma once

#include <filesystem>

#include "rwne/support/json_text.h"

namespace rwne {

/// parse_json() on a file in any encoding, packed or not.
Json read_json(const std::filesystem::path& path);

}  // namespace rwne
