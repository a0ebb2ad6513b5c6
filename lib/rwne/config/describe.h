#pragma once

#include <string>

#include "rwne/support/json_text.h"

namespace rwne {

/// The JSON Schema of a config: configs/schema.json.
Json config_schema();
/// The Markdown table of all options: docs/options.md.
std::string options_markdown();

}  // namespace rwne
