#pragma once

#include <map>
#include <string>
#include <vector>

#include "rwne/evaluate/tasks.h"
#include "rwne/support/json_text.h"

namespace rwne {

struct RunResult {
  std::string folder;  // Within the experiment's.
  std::size_t setting = 0;
  std::int64_t seed = 0;
  Json values;
  std::vector<std::string> varied;
  std::string status = "pending";  // Or done, or failed.
  std::string error;
  Json measures = Json::object();  // Scores, loss, pairs and train_seconds.
  Json settings{};  // Those that are not the defaults, with each file as its checksum. They say which run this is.
};

/// The finished runs of one setting.
struct SettingSummary {
  const RunResult* first = nullptr;
  std::size_t runs = 0;
  std::map<std::string, Spread> measures;
};

struct Results {
  std::string name;
  std::string description;
  std::vector<std::string> keys;
  bool is_grid = true;
  std::vector<RunResult> runs;
  std::string score{};  // As the experiment's file names it.

  std::size_t count(const std::string& status) const;
  /// The scores that any run has, then train_seconds.
  std::vector<std::string> measure_names() const;
  std::vector<SettingSummary> by_setting() const;
};

/// One row per run that has ended. A cell that a spreadsheet would take for a formula starts with an apostrophe.
std::string results_csv(const Results& results);
/// Such as "0.8312 ± 0.0021", or "0.8312" for one run.
std::string spread_text(const std::string& measure, Spread spread, std::size_t runs);
/// For each setting: the keys' values, the number of runs, and each measure's spread.
std::vector<std::vector<std::string>> summary_rows(const Results& results);
/// The mean and deviation per setting, in aligned columns.
std::string summary_text(const Results& results);

}  // namespace rwne
