#pragma once

#include <filesystem>
#include <vector>

#include "rwne/run/run_files.h"
#include "rwne/support/files.h"
#include "rwne/support/json_text.h"
#include "rwne/train/state.h"

namespace rwne {

/// A run's metrics.jsonl: one JSON object per epoch.
class MetricsLog {
 public:
  /// Drops the lines after `step`, which resuming will write again.
  MetricsLog(const std::filesystem::path& run, std::uint64_t step);

  void add(const Position& position);
  void sync() { file_.sync(); }

 private:
  File file_;
};

/// The whole lines, without one that a kill cut short.
std::vector<Json> read_metrics(const std::filesystem::path& run);

}  // namespace rwne
