#pragma once

// Releases up to 0.2 had four editions of the rules for reading files, and a config named one in graph.rules.

#include "rwne/config/config_json.h"

namespace rwne::migrate {

inline constexpr int kLastEdition = 4;

/// The run.json that belongs to the config in `file`. Null if it is no run's config.
Json record_beside(const std::filesystem::path& file);

/// apply_config() for an object that any release stored. `record` is that of its run, or null for a user's config.
void apply_stored_config(Config& config, Json object, const SearchPath& search, const Json& record = nullptr);

/// `config`, with the settings that read a file as the run of `record` did.
Config reading_like(const Json& record, Config config);

}  // namespace rwne::migrate
