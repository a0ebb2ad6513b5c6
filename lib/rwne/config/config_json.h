#pragma once

#include <filesystem>
#include <string>

#include "rwne/config/config.h"
#include "rwne/support/error.h"
#include "rwne/support/json_text.h"

namespace rwne {

inline constexpr int kConfigFormat = 1;

/// Where a config's relative paths are looked up, in this order. Without `data_dir`, RWNE_DATA is used.
struct SearchPath {
  std::filesystem::path beside;
  std::filesystem::path data_dir;

  /// The absolute path of the first match, or `path` itself if there is none.
  std::string resolve(const std::string& path) const;
};

/// Carries the key up to the caller that has the file's text, and so can find its line.
class SettingError : public InputError {
 public:
  SettingError(std::string setting, const char* message) : InputError("{}", message), key(std::move(setting)) {}
  std::string key;
};

/// Whether the value of `key` holds paths.
bool names_files(const std::string& key);

/// Sets every key in a config object.
void apply_config(Config& config, const Json& object, const SearchPath& search);

/// `config`, where each key of `settings` that it leaves at its default has that value.
Config with_open_keys(Config config, const Json& settings);

/// The options, in the form that read_config reads.
Json config_to_json(const Config& config);

/// Throws InputError, saying how to get the data, unless the config's graph and labels exist.
void require_input_files(const Config& config);

}  // namespace rwne
