#include "rwne/store/run_input.h"

#include "rwne/config/options.h"
#include "rwne/input/containers/data_files.h"
#include "rwne/input/forget.h"
#include "rwne/store/migrate/run.h"
#include "rwne/store/run_files.h"
#include "rwne/support/checksum.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

template <typename Test>
bool agree_on(const Config& a, const Config& b, const Test& is_compared) {
  return std::all_of(options().begin(), options().end(), [&](const Option& option) {
    return !is_compared(option.key) || option.load(a) == option.load(b);
  });
}

bool reads_same_graph(const Config& a, const Config& b) {
  return agree_on(a, b, [](const std::string& key) {
    return key.starts_with("graph.") && !is_one_of(key, {"graph.labels", "graph.nodes", "graph.test"});
  });
}

bool reads_same_labels(const Config& a, const Config& b) {
  return agree_on(a, b, [](const std::string& key) {
    return key.starts_with("labels.") || is_one_of(key, {"graph.labels", "graph.comments", "graph.encoding"});
  });
}

bool is_gone(const std::string& path) { return !path.empty() && path != "-" && !path_exists(path); }

bool has_changed(const std::string& path, const Labels& labels) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) && checksum_of_file(path) != labels.file_checksum;
}

std::shared_ptr<const ArrayFile> open_if_there(const RunFolder& run, const char* file,
                                               Holding holding = Holding::kMapped) {
  const fs::path path = run.path() / file;
  return path_exists(path) ? ArrayFile::open(path, holding) : nullptr;
}

std::optional<StoredGraph> open_graph(const RunFolder& run, Holding holding = Holding::kMapped) {
  const fs::path path = run.path() / kGraphFile;
  if (!path_exists(path)) return std::nullopt;
  StoredGraph graph(path, holding);
  if (graph.checksum() != run.graph_checksum())
    fail_at(path.string(), 0, "this is the graph of another run; restore it, or let `rwne resume` write it again");
  return graph;
}

// They all go if one of their files is gone, as settings may name the columns of any of them.
void forget_features_if_gone(Config::Graph& graph, const Hooks& hooks) {
  std::vector<std::string> files = graph.feature_files();
  for (std::string& file : files) forget_if_gone(file, hooks);
  if (contains(files, std::string())) graph.set_feature_files({});
}

// The same files, or copies of them, with the same settings for reading them.
bool names_own_input(const RunFolder& run, Config config) {
  Config own = run.config();
  const auto own_files = own.graph.graph_files();
  const auto files = config.graph.graph_files();
  const auto place = [](const std::string& path) {
    return path.empty() ? "" : fs::weakly_canonical(fs::absolute(path));
  };
  for (const auto& [key, path] : files) {
    if (!own_files.contains(key)) return false;
    if (path == own_files.at(key)) continue;
    if (is_stream(path)) return false;
    if (place(path) == place(own_files.at(key))) continue;
    if (!path_exists(path) || checksum_of_input(path) != run.record()["file_checksums"].value(key, "")) return false;
  }
  for (Config* each : {&config, &own}) {
    for (std::string* path : each->paths()) path->assign(path->empty() ? 0 : 1, '.');
  }
  const auto is_of_features = [](const std::string& key) {
    return key.starts_with("features.") && key != "features.dim";
  };
  return reads_same_graph(config, own) && agree_on(config, own, is_of_features);
}

std::optional<StoredGraph> whole_copy_of_graph(const RunFolder& run, const Hooks& hooks) {
  try {
    std::optional<StoredGraph> copy = open_graph(run);
    if (copy) copy->check_all();
    return copy;
  } catch (const InputError& error) {
    if (is_gone(run.config().graph.path) || run.config().graph.path.empty()) throw;
    hooks.say(fmt::format("{} is damaged, so the input is read again", (run.path() / kGraphFile).string()));
    return std::nullopt;
  }
}

}  // namespace

RunInput::RunInput(const RunFolder& run, Holding holding) : RunInput(run, open_graph(run, holding), holding) {}

RunInput::RunInput(const RunFolder& run, std::optional<StoredGraph> graph, Holding holding)
    : config_(run.config()), record_(run.record()), graph_(std::move(graph)) {
  try {
    labels_ = open_if_there(run, kLabelsFile, holding);
  } catch (const DamagedArrays& error) {
    damage_to_labels_ = error.what();  // It matters only to questions about labels.
  }
  try {
    catalogue_ = open_if_there(run, kNodesFile, holding);
  } catch (const DamagedArrays& error) {
    damage_to_catalogue_ = error.what();
  }
  if (config_.graph.test == kPipedInput) test_ = open_if_there(run, kTestFile, holding);
}

Catalogue RunInput::catalogue() const {
  if (!damage_to_catalogue_.empty()) throw InputError("{}", damage_to_catalogue_);
  return catalogue_ ? stored_catalogue(*catalogue_) : Catalogue();
}

std::optional<Labels> RunInput::copy_of_labels(const Hooks& hooks) const {
  if (!damage_to_labels_.empty()) hooks.warn(damage_to_labels_);
  try {
    if (labels_) return stored_labels(*labels_);
  } catch (const DamagedArrays& error) {
    hooks.warn(error.what());
  }
  return std::nullopt;
}

std::optional<Labels> RunInput::labels(const Config& config, const Names& names, const Kinds& kinds,
                                       const Hooks& hooks) const {
  Config reading = config;
  std::string& path = reading.graph.labels;
  if (reads_same_labels(config, config_)) {
    std::error_code ignored;
    const bool can_compare = !fs::is_directory(path, ignored);  // A folder of parts has no checksum.
    std::optional<Labels> copy = can_compare ? copy_of_labels(hooks) : std::nullopt;
    if (copy && !has_changed(path, *copy)) return copy;
    if (copy) hooks.warn(fmt::format("{} has changed since the run was trained; using it as it is now", path));
    forget_if_gone(path, hooks);
  }
  if (path.empty()) return std::nullopt;
  return load_labels(reading, names, kinds);
}

Dataset RunInput::copied_graph() const {
  Dataset dataset = stored_graph()->dataset();
  dataset.reading.settings = record_["reading"];
  return dataset;
}

Dataset RunInput::own_graph(const Hooks& hooks) const {
  if (graph_) return copied_graph();
  Config config = config_;
  if (is_gone(config.graph.path))
    fail_at(config.graph.path, 0, "the run's graph is no longer there; give its edges with --graph FILE");
  forget_features_if_gone(config.graph, hooks);
  return migrate::read_as_recorded(record_, config);
}

void RunInput::add_labels_and_test(const Config& config, Dataset& dataset, InputFiles& files,
                                   const Hooks& hooks) const {
  std::optional<Labels> found = labels(config, dataset.graph.names, dataset.graph.kinds, hooks);
  if (found) dataset.labels = std::move(found);  // Otherwise the graph's file may have held them.
  std::string test = config.graph.test;
  if (test == kPipedInput && test_) dataset.test = stored_test_rows(*test_);
  if (test == config_.graph.test) forget_if_gone(test, hooks);
  if (!test.empty() && dataset.graph.nodes() > 0) dataset.test = load_test_rows(config, dataset, files);
}

Dataset RunInput::own_graph_if_any(const Hooks& hooks) const {
  try {
    return own_graph(hooks);
  } catch (const InputError& error) {
    if (graph_) throw;
    hooks.warn(fmt::format("{}; going on without the graph", error.what()));
    return {};
  }
}

Dataset RunInput::dataset(const Config& config, const Hooks& hooks) const {
  if (!reads_same_graph(config, config_)) return read_dataset(config, hooks);
  Dataset dataset = own_graph_if_any(hooks);
  InputFiles files;
  add_labels_and_test(config, dataset, files, hooks);
  return dataset;
}

Dataset RunInput::for_training(const Config& config, const Hooks& hooks) const {
  Dataset dataset = graph_ ? copied_graph() : migrate::read_as_recorded(record_, config);
  InputFiles files;
  add_labels_and_test(config, dataset, files, hooks);
  const std::vector<std::string>& tables = config.graph.nodes;
  try {
    dataset.catalogue = load_catalogue(tables, dataset.graph.names, dataset.graph.kinds, files, config.graph.encoding);
  } catch (const InputError& error) {
    if (tables != config_.graph.nodes) throw;
    if (!std::ranges::any_of(tables, is_gone)) hooks.warn(fmt::format("{}; keeping the run's own copy", error.what()));
    try {
      dataset.catalogue = catalogue();
    } catch (const InputError&) {
      hooks.warn("the run's copy of its node tables is damaged, and their files are gone; going on without them");
    }
  }
  std::ranges::move(files.piped_paths(), std::back_inserter(dataset.piped_paths));
  remove_forgotten_cells(dataset);
  return dataset;
}

Dataset RunInput::read_dataset(Config config, const Hooks& hooks) const {
  const Config::Graph& own = config_.graph;
  if (config.graph.holdout != own.holdout || config.graph.holdout_seed != own.holdout_seed ||
      config.graph.holds_out_by_time() != own.holds_out_by_time()) {
    throw InputError(
        "edges must be held out before training, and this run has graph.holdout={} by {} with seed {}; train again to "
        "change "
        "them",
        own.holdout, own.holdout_by, own.holdout_seed);
  }
  if (config.graph.path == own.path) forget_if_gone(config.graph.path, hooks);
  if (config.graph.feature_files() == own.feature_files()) forget_features_if_gone(config.graph, hooks);
  if (config.graph.test == own.test) forget_if_gone(config.graph.test, hooks);
  config.graph.nodes.clear();
  Config without_labels = config;
  without_labels.graph.labels.clear();
  Dataset dataset = load_graph_or_labels(without_labels);
  const bool has_labels_in_graph_file = dataset.labels && config.graph.labels.empty();
  if (!has_labels_in_graph_file) dataset.labels = labels(config, dataset.graph.names, dataset.graph.kinds, hooks);
  if (config.graph.path.empty() || dataset.graph.checksum() == record_["graph_checksum"].get<std::string>())
    return dataset;
  hooks.warn(fmt::format("{} is not the graph that the run trained on{}", config.graph.path,
                         dataset.holds_out() ? ", so link prediction is left out" : ""));
  dataset.held_out_facts.clear();
  dataset.held_out.clear();
  dataset.held_out_weights.clear();
  dataset.held_out_history.clear();
  dataset.held_out_rows = {};
  return dataset;
}

Dataset dataset_to_resume(const RunFolder& run, const Config& config, const Hooks& hooks) {
  std::optional<StoredGraph> copy = names_own_input(run, config) ? whole_copy_of_graph(run, hooks) : std::nullopt;
  const auto is_lost = [](const auto& file) { return is_gone(file.second) && file.second != kPipedInput; };
  if (copy && std::ranges::any_of(config.graph.graph_files(), is_lost))
    hooks.say("the run's input is not there; going on with the run's own copy");
  if (copy) mention_changed_input(run, hooks);
  return RunInput(run, std::move(copy), Holding::kMapped).for_training(config, hooks);
}

bool is_newer_than_copy(const fs::path& path, const RunFolder& run) {
  std::error_code no_input;
  std::error_code no_copy;
  const bool is_newer = fs::last_write_time(path, no_input) > fs::last_write_time(run.path() / kGraphFile, no_copy);
  const bool is_part_of_run = fs::equivalent(path.parent_path(), run.path(), no_input);
  return is_newer && !no_copy && !is_part_of_run;
}

void mention_changed_input(const RunFolder& run, const Hooks& hooks, const std::vector<std::string>& read_anew) {
  for (const auto& [key, path] : run.config().graph.graph_files()) {
    const auto is_same = [&, &own = path](const std::string& other) {
      return path_exists(other) && fs::equivalent(own, other);
    };
    if (!path_exists(path) || is_stream(path) || std::ranges::any_of(read_anew, is_same)) continue;
    const std::string known = run.record()["file_checksums"].value(key, "");
    if (known.empty() ? !is_newer_than_copy(path, run) : checksum_of_input(path) == known) continue;
    hooks.warn(
        fmt::format("{} {} changed since the run read it; going on with the run's own copy. To train on the file as "
                    "it is now, {}start a new run with --init",
                    path, known.empty() ? "may have" : "has",
                    key.starts_with("graph.features") ? "give it to `update` with --features, or " : ""));
  }
}

void forget_if_gone(std::string& path, const Hooks& hooks) {
  if (!is_gone(path)) return;
  if (path != kPipedInput) hooks.say(fmt::format("{} is no longer there; going on without it", path));
  path.clear();
}

}  // namespace rwne
