#include "rwne/experiment/store.h"

#include <fstream>

#include "rwne/experiment/plan.h"
#include "rwne/input/read_json.h"
#include "rwne/store/spare_output.h"
#include "rwne/support/error.h"
#include "rwne/support/files.h"
#include "rwne/support/version.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

constexpr const char* kListFile = "experiment.json";
constexpr const char* kOutcomeFile = "result.json";

// A failure can come before there is a run folder, and must not leave one that is neither empty nor a run.
fs::path failure_file(const fs::path& folder, const RunResult& run) { return folder / (run.folder + ".failed.json"); }

void read_outcome(const fs::path& folder, RunResult& run) {
  for (const fs::path& file : {folder / run.folder / kOutcomeFile, failure_file(folder, run)}) {
    if (!fs::exists(file)) continue;
    const Json outcome = read_json(file);
    require_format(outcome, "version", kExperimentFormat, file);
    run.status = outcome.at("status");
    run.error = outcome.at("error");
    run.measures = outcome.at("measures");
    return;
  }
}

}  // namespace

bool is_experiment(const fs::path& folder) { return fs::exists(folder / kListFile); }

void require_not_experiments_file(const fs::path& folder, const fs::path& file) {
  std::error_code ignored;
  if (fs::equivalent(file, folder / kListFile, ignored) || fs::equivalent(file, folder / "results.csv", ignored)) {
    fail_at(file.string(), 0, "the experiment needs this file; choose another --output");
  }
  std::vector<std::string> runs;
  for (const fs::directory_entry& run : fs::directory_iterator(folder / "runs", ignored)) runs.push_back(run.path());
  require_spare_output(file, runs);
}

void write_run_list(const fs::path& folder, const Results& results) {
  Json runs = Json::array();
  for (const RunResult& run : results.runs) {
    runs.push_back({{"folder", run.folder},
                    {"setting", run.setting},
                    {"seed", run.seed},
                    {"values", run.values},
                    {"varied", run.varied},
                    {"settings", run.settings}});
  }
  write_json(folder / kListFile, {{"version", kExperimentFormat},
                                  {"rwne_version", kVersion},
                                  {"name", results.name},
                                  {"description", results.description},
                                  {"keys", results.keys},
                                  {"is_grid", results.is_grid},
                                  {"score", results.score},
                                  {"runs", runs}});
}

void write_outcome(const fs::path& folder, const RunResult& run) {
  const bool done = run.status == "done";
  write_json(
      done ? folder / run.folder / kOutcomeFile : failure_file(folder, run),
      {{"version", kExperimentFormat}, {"status", run.status}, {"error", run.error}, {"measures", run.measures}});
  if (done) fs::remove(failure_file(folder, run));
}

Results read_results(const fs::path& folder) {
  const fs::path file = folder / kListFile;
  try {
    const Json list = Json::parse(std::ifstream(file));  // It may be larger than a config may.
    require_format(list, "version", kExperimentFormat, file);
    Results results{list.at("name"),        list.at("description"), list.at("keys"), list.at("is_grid"), {},
                    list.value("score", "")};
    for (const Json& entry : list.at("runs")) {
      RunResult& run = results.runs.emplace_back();
      run.folder = entry.at("folder");
      run.setting = entry.at("setting");
      run.seed = entry.at("seed");
      run.values = entry.at("values");
      run.varied = entry.at("varied").get<std::vector<std::string>>();
      run.settings = entry.value("settings", Json());
      read_outcome(folder, run);
    }
    return results;
  } catch (const Json::exception& error) {
    fail_at(file.string(), 0,
            fmt::format("this is not the record of an experiment, or it is damaged ({}); restore it", error.what()));
  }
}

}  // namespace rwne
