#include "rwne/config/presets.h"

#include <fmt/ranges.h>
#include <preset_files.h>

#include "rwne/config/config_json.h"
#include "rwne/support/text.h"

namespace rwne {

std::vector<std::string> preset_names() {
  std::vector<std::string> names;
  for (const auto& preset : assets::kPresets) names.emplace_back(preset.first);
  return names;
}

Config preset_config(const std::string& name, Config base, const std::string& data_dir) {
  for (const auto& [known, text] : assets::kPresets) {
    if (known != name) continue;
    apply_config(base, parse_json(text, name), {{}, data_dir});
    return base;
  }
  const std::vector<std::string> names = preset_names();
  if (const auto near = nearest_word(name, names))
    throw InputError("unknown preset {}; did you mean {}?", quote(name), *near);
  throw InputError("unknown preset {}; choose one of {}", quote(name), fmt::join(names, ", "));
}

}  // namespace rwne
