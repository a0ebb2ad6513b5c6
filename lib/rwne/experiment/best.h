#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "rwne/experiment/results.h"
#include "rwne/train/hooks.h"

namespace rwne {

struct BestSetting {
  const RunResult* run;  // Its first finished seed.
  std::string verdict;   // Names the setting and the score, and says whether the lead is within the noise.
};

/// By the experiment's `score`, or else by the first that it has of micro_f1, recall_at_20, link_auc, nmi and map.
/// Nothing if no run has that score, or if the sweep is over different graphs.
std::optional<BestSetting> best_setting(const Results& results);

/// A finished run of the best setting on all edges. If the sweep kept none, it is trained into the experiment's folder.
std::filesystem::path run_of_best_setting(const std::filesystem::path& experiment, const Hooks& hooks);

}  // namespace rwne
