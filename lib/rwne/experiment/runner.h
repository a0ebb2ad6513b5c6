#pragma once

#include <filesystem>
#include <functional>

#include "rwne/experiment/plan.h"
#include "rwne/experiment/results.h"
#include "rwne/train/hooks.h"

namespace rwne {

using RunStarting = std::function<void(std::size_t done, std::size_t all, const std::string& setting)>;

/// Runs `plan` in `folder`: skips finished runs, resumes a cut one, and records a failed one and goes on.
/// A run's folder is named by its settings, so a plan that has grown reuses what is done. Runs that were not reached
/// before `hooks.should_stop` stay pending.
Results run_experiment(const Plan& plan, const std::filesystem::path& folder, const Hooks& hooks,
                       const RunStarting& starting);

}  // namespace rwne
