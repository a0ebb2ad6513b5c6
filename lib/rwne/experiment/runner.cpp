#include "rwne/experiment/runner.h"

#include <map>

#include "rwne/config/config_json.h"
#include "rwne/config/options.h"
#include "rwne/evaluate/evaluate.h"
#include "rwne/experiment/store.h"
#include "rwne/input/containers/byte_source.h"
#include "rwne/plan/device.h"
#include "rwne/run/run.h"
#include "rwne/store/migrate/config.h"
#include "rwne/store/migrate/sweep.h"
#include "rwne/store/run_input.h"
#include "rwne/support/checksum.h"
#include "rwne/support/text.h"
#include "rwne/vectors/load.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

// Only what differs from the defaults goes in, so that an option added in a later release changes nothing.
Json settings_of(const Config& config, const std::function<bool(const std::string&)>& wanted) {
  Json settings = Json::object();
  for (const Option& option : options()) {
    if (wanted(option.key) && option.load(config) != option.default_value) settings[option.key] = option.load(config);
  }
  return settings;
}

bool is_about_data(const std::string& key) {
  return key.starts_with("graph.") || key.starts_with("labels.") || key.starts_with("features.");
}

class Runner {
 public:
  Runner(const Plan& plan, fs::path folder, const Hooks& hooks)
      : plan_(plan), folder_(std::move(folder)), hooks_(hooks) {
    for (const PlannedRun& run : plan.runs) {
      if (!run.generated) require_input_files(run.config);
      if (is_stream(run.config.graph.path))
        throw InputError("an experiment may read its graph again when it resumes; give it as a file");
      require_device(run.config);
      configs_.push_back(with_generated_paths(run));
    }
  }

  Results run(const RunStarting& starting) {
    create_folders(folder_);
    if (!is_experiment(folder_) && !is_empty_folder(folder_))
      fail_at(folder_.string(), 0, "this folder holds other files; choose another --out");
    const File lock = lock_folder(folder_);
    remove_temporaries(folder_);
    write_run_list(folder_, list_runs(is_experiment(folder_) ? read_results(folder_) : Results()));
    results_ = read_results(folder_);
    create_folders(folder_ / "runs");
    remove_temporaries(folder_ / "runs");

    // Runs on the same data go together, so that each graph is read once and only one is in memory.
    std::vector<std::string> data_order;
    std::map<std::string, std::vector<std::size_t>> by_data;
    std::map<std::string, fs::path> stored_runs;  // One for each data.
    for (std::size_t i = 0; i < configs_.size(); ++i) {
      const std::string data = dump_json(settings_of(configs_[i], is_about_data));
      if (RunFolder::is_run(folder_ / results_.runs[i].folder))
        stored_runs.emplace(data, folder_ / results_.runs[i].folder);
      if (results_.runs[i].status == "done") {
        drop_checkpoints(i);
        continue;
      }
      results_.runs[i].status = "pending";
      if (!by_data.contains(data)) data_order.push_back(data);
      by_data[data].push_back(i);
    }
    if (results_.count("done") > 0)
      hooks_.say(fmt::format("{} of {} runs are done already", results_.count("done"), configs_.size()));
    write_file(folder_ / "results.csv", results_csv(results_));
    for (const std::string& data : data_order) {
      dataset_.reset();
      stored_run_ = stored_runs[data];
      for (const std::size_t i : by_data[data]) {
        if (hooks_.should_stop && hooks_.should_stop()) return results_;
        starting(configs_.size() - results_.count("pending"), configs_.size(), describe_run(plan_.runs[i]));
        attempt(i);
      }
    }
    return results_;
  }

 private:
  Config with_generated_paths(const PlannedRun& run) const {
    Config config = run.config;
    if (const auto& made = run.generated) {
      const std::string stem =
          fmt::format("generated-{}-{}-{}-{}", made->nodes, made->degree, made->communities, made->seed);
      config.graph.path = fs::absolute(folder_ / "graphs" / (stem + ".tsv"));
      config.graph.labels = fs::absolute(folder_ / "graphs" / (stem + ".labels.tsv"));
    }
    return config;
  }

  // Files count by their content, so that moving the data redoes nothing and changing it redoes what it touches.
  std::string content_of(const std::string& path) {
    std::string& checksum = file_checksums_[path];
    if (checksum.empty() && fs::is_regular_file(path)) checksum = checksum_of_file(path);
    if (checksum.empty() && fs::is_directory(path))
      checksum = fmt::format("{:016x}", hash_text(ByteSource(path).read_all()));
    return checksum;
  }

  Results list_runs(const Results& earlier) {
    std::map<std::string, std::string> folders;
    for (const RunResult& run : earlier.runs) folders.emplace(dump_json(run.settings), run.folder);
    Results results{plan_.name, plan_.description, plan_.keys, plan_.is_grid, {}, plan_.score};
    std::map<std::string, int> uses;
    for (std::size_t i = 0; i < configs_.size(); ++i) {
      const PlannedRun& planned = plan_.runs[i];
      Config identity = configs_[i];
      for (std::string* path : {&identity.graph.path, &identity.graph.labels}) {
        *path = planned.generated ? fs::path(*path).filename().string() : content_of(*path);
      }
      identity.graph.features = content_of(identity.graph.features);
      for (std::string* path : identity.graph.further_paths()) *path = content_of(*path);
      if (RunFolder::is_run(identity.train.init)) identity.train.init = fs::canonical(identity.train.init);
      // A holdout counts by what it does, however it was chosen.
      identity.graph.holdout_by = word_for(identity.graph.holds_out_by_time() ? HoldoutBy::kTime : HoldoutBy::kAuto);
      RunResult& run = results.runs.emplace_back();
      run.settings = settings_of(identity, [&](const std::string& key) {
        return contains(plan_.keys, key) ||
               !(key.starts_with("checkpoint.") || is_one_of(key, {"train.threads", "train.memory_limit_gb"}));
      });
      const std::string text = dump_json(run.settings);
      std::string& name = folders[text];
      if (name.empty())
        name = "runs/" +
               migrate::earlier_name(folder_ / "runs", run.settings).value_or(fmt::format("{:016x}", hash_text(text)));
      run.folder = name + (++uses[name] > 1 ? fmt::format("-{}", uses[name]) : "");
      run.setting = planned.setting;
      run.seed = planned.config.train.seed;
      run.values = planned.values;
      run.varied = planned.varied;
    }
    return results;
  }

  void attempt(std::size_t i) {
    RunResult& result = results_.runs[i];
    try {
      if (!train_and_score(i)) return;
      result.status = "done";
      result.error.clear();
    } catch (const std::exception& error) {
      result.status = "failed";
      result.error = error.what();
      hooks_.say("failed: " + result.error);
    }
    write_outcome(folder_, result);
    write_file(folder_ / "results.csv", results_csv(results_));
    drop_checkpoints(i);
  }

  // All runs on one data must see the same graph, also those that a later release adds.
  std::shared_ptr<const Dataset> dataset_for(std::size_t i, const Config& config) {
    if (dataset_) return dataset_;
    if (plan_.runs[i].generated && !fs::exists(config.graph.labels))
      generate_graph(*plan_.runs[i].generated, config.graph.path, config.graph.labels);
    dataset_ = std::make_shared<const Dataset>(
        stored_run_.empty()
            ? load_dataset(config)
            : RunInput(RunFolder(stored_run_), std::nullopt, Holding::kMapped).for_training(config, hooks_));
    hooks_.say(reading_text(config.graph.path, summarise(*dataset_)));
    return dataset_;
  }

  // False if it was stopped.
  bool train_and_score(std::size_t i) {
    Config config = configs_[i];
    if (!stored_run_.empty()) config = migrate::reading_like(RunFolder(stored_run_).record(), config);
    config.ranking.fit_at_end = config.ranking.fit_at_end.value_or(false);  // Scoring fits it where it is needed.
    const fs::path path = folder_ / results_.runs[i].folder;
    Peers alone;
    std::optional<RunFolder> cut;
    if (RunFolder::is_run(path)) cut.emplace(path);
    const auto dataset =
        cut ? std::make_shared<const Dataset>(dataset_to_resume(*cut, config, hooks_)) : dataset_for(i, config);
    const Position position =
        (cut ? resume_run(*cut, dataset, config, alone, hooks_) : start_run(dataset, config, path, alone, hooks_))
            .position;
    if (!position.finished) return false;
    Json measures =
        config.evaluate.tasks.empty() ? Json::object() : evaluate_run(RunFolder(path), *dataset, config, hooks_);
    measures.update({{"train_seconds", position.seconds}, {"pairs", position.pairs}, {"loss", position.loss}});
    results_.runs[i].measures = measures;
    return true;
  }

  void drop_checkpoints(std::size_t i) const {
    const bool is_first_seed = i == 0 || plan_.runs[i - 1].setting != plan_.runs[i].setting;
    const bool kept = plan_.keep_checkpoints == "all" || (plan_.keep_checkpoints == "first_seed" && is_first_seed);
    if (results_.runs[i].status == "done" && !kept) RunFolder::remove_large_files(folder_ / results_.runs[i].folder);
  }

  const Plan& plan_;
  fs::path folder_;
  const Hooks& hooks_;
  std::vector<Config> configs_;
  std::map<std::string, std::string> file_checksums_;
  std::shared_ptr<const Dataset> dataset_;
  fs::path stored_run_;  // One on the same data, if there is any.
  Results results_;
};

}  // namespace

Results run_experiment(const Plan& plan, const fs::path& folder, const Hooks& hooks, const RunStarting& starting) {
  return Runner(plan, folder, hooks).run(starting);
}

}  // namespace rwne
