#pragma once

#include <filesystem>
#include <vector>

#include "rwne/store/run_files.h"
#include "rwne/support/files.h"
#include "rwne/support/json_text.h"
#include "rwne/train/phase_clock.h"
#include "rwne/train/state.h"

namespace rwne {

/// A run's metrics.jsonl: one JSON object per epoch.
class MetricsLog {
 public:
  /// Drops the lines after `step`, which resuming will write again.
  MetricsLog(const std::filesystem::path& run, std::uint64_t step);

  /// `times` are each rank's, since the line before.
  void add(const Position& position, std::span<const PhaseSeconds> times = {});
  /// Adds what came after the last epoch, such as finishing, to the times of the last line.
  void add_to_last(std::span<const PhaseSeconds> times);
  void sync() { file_.sync(); }

 private:
  File file_;
};

/// The whole lines, without one that a kill cut short.
std::vector<Json> read_metrics(const std::filesystem::path& run);

/// Where a finished run stands, by its last line.
Position final_position(const std::filesystem::path& run);

/// The sum of the lines' times: an object for each rank, with the seconds of each phase.
Json total_times(const std::vector<Json>& metrics);

}  // namespace rwne
