#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/generator.h"
#include "rwne/support/json_text.h"

namespace rwne {

inline constexpr int kExperimentFormat = 1;

struct PlannedRun {
  Config config;
  std::optional<GeneratorOptions> generated;  // In place of graph.path.
  Json values;                                // Of every swept key, for the results.
  std::vector<std::string> varied;            // With `vary`: the keys on whose curves this run lies.
  std::size_t setting = 0;                    // Runs that differ only in their seed share this.
};

/// An experiment file, expanded and checked. docs/experiments.md gives the format.
struct Plan {
  std::string name;
  std::string description;
  std::vector<std::string> keys;
  bool is_grid = true;
  std::string keep_checkpoints;  // none, first_seed or all
  std::vector<PlannedRun> runs;
  std::string score{};  // By which the best setting is chosen; empty for the usual one.
};

/// Throws InputError, naming the combination, if any run's config is not valid. It opens no graph.
/// `settings`, each KEY=VALUE, go over all runs.
Plan read_plan(const std::filesystem::path& file, const std::filesystem::path& data_dir = {},
               const std::vector<std::string>& settings = {});

/// A value as a table shows it: text as it is, all else as JSON.
std::string value_text(const Json& value);
/// Such as "walk.alpha=0.3 seed=2".
std::string describe_run(const PlannedRun& run);

}  // namespace rwne
