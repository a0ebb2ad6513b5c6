#include "rwne/store/run_input.h"

#include "rwne/config/options.h"
#include "rwne/store/run_files.h"
#include "rwne/support/checksum.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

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
    return key.starts_with("labels.") ||
           is_one_of(key, {"graph.labels", "graph.rules", "graph.comments", "graph.encoding"});
  });
}

bool is_gone(const std::string& path) { return !path.empty() && path != "-" && !path_exists(path); }

bool has_changed(const std::string& path, const Labels& labels) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) && checksum_of_file(path) != labels.file_checksum;
}

std::shared_ptr<const ArrayFile> open_if_there(const RunFolder& run, const char* file,
                                               Holding holding = Holding::kMapped) {
  const std::filesystem::path path = run.path() / file;
  return path_exists(path) ? ArrayFile::open(path, holding) : nullptr;
}

std::optional<StoredGraph> open_graph(const RunFolder& run, Holding holding = Holding::kMapped) {
  const std::filesystem::path path = run.path() / kGraphFile;
  if (!path_exists(path)) return std::nullopt;
  StoredGraph graph(path, holding);
  if (graph.checksum() != run.graph_checksum())
    fail_at(path.string(), 0, "this is the graph of another run; restore it, or let `rwne resume` write it again");
  return graph;
}

Catalogue catalogue_to_keep(const RunFolder& run, const Hooks& hooks) {
  try {
    if (const auto file = open_if_there(run, kNodesFile)) return stored_catalogue(*file);
  } catch (const DamagedArrays&) {
    hooks.warn("the run's copy of its node tables is damaged, and their files are gone; going on without them");
  }
  return {};
}

}  // namespace

RunInput::RunInput(const RunFolder& run, Holding holding)
    : config_(run.config()),
      graph_checksum_(run.graph_checksum()),
      summary_(run.record().at("graph")),
      graph_(open_graph(run, holding)) {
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
    const bool can_compare = !std::filesystem::is_directory(path, ignored);  // A folder of parts has no checksum.
    std::optional<Labels> copy = can_compare ? copy_of_labels(hooks) : std::nullopt;
    if (copy && !has_changed(path, *copy)) return copy;
    if (copy) hooks.warn(fmt::format("{} has changed since the run was trained; using it as it is now", path));
    forget_if_gone(path, hooks);
  }
  if (path.empty()) return std::nullopt;
  return load_labels(reading, names, kinds);
}

Dataset RunInput::own_graph(const Hooks& hooks) const {
  if (graph_) return graph_->dataset();
  Config config = config_;
  if (is_gone(config.graph.path))
    fail_at(config.graph.path, 0, "the run's graph is no longer there; give its edges with --graph FILE");
  config.graph.labels.clear();
  config.graph.nodes.clear();
  config.graph.test.clear();
  forget_features_if_gone(config.graph, hooks);
  Dataset dataset = load_dataset(config);
  if (dataset.graph.checksum() != graph_checksum_)
    hooks.warn(fmt::format("{} has changed since the run was trained; using it as it is now", config.graph.path));
  return dataset;
}

Config::Graph RunInput::without_lost_test(Config::Graph options, const Hooks& hooks) const {
  if (options.test == config_.graph.test) forget_if_gone(options.test, hooks);
  return options;
}

Dataset RunInput::dataset(const Config& config, const Hooks& hooks) const {
  if (!graph_ || !reads_same_graph(config, config_)) return read_dataset(config, hooks);
  Dataset dataset = graph_->dataset();
  dataset.labels = labels(config, dataset.graph.names, dataset.graph.kinds, hooks);
  const Config::Graph options = without_lost_test(config.graph, hooks);
  InputFiles files(options.rules);
  if (!options.test.empty()) dataset.test = load_test_rows(options, summary_, dataset, files);
  return dataset;
}

Dataset RunInput::read_dataset(Config config, const Hooks& hooks) const {
  const Config::Graph& own = config_.graph;
  if (config.graph.holdout != own.holdout || config.graph.holdout_seed != own.holdout_seed ||
      config.graph.holdout_by != own.holdout_by) {
    throw InputError(
        "edges must be held out before training, and this run has graph.holdout={} by {} with seed {}; train again to "
        "change "
        "them",
        own.holdout, own.holdout_by, own.holdout_seed);
  }
  if (config.graph.path == own.path) forget_if_gone(config.graph.path, hooks);
  if (config.graph.feature_files() == own.feature_files()) forget_features_if_gone(config.graph, hooks);
  config.graph = without_lost_test(config.graph, hooks);
  config.graph.nodes.clear();
  Config without_labels = config;
  without_labels.graph.labels.clear();
  Dataset dataset = load_graph_or_labels(without_labels);
  const bool has_labels_in_graph_file = dataset.labels && config.graph.labels.empty();
  if (!has_labels_in_graph_file) dataset.labels = labels(config, dataset.graph.names, dataset.graph.kinds, hooks);
  if (config.graph.path.empty() || dataset.graph.checksum() == graph_checksum_) return dataset;
  hooks.warn(fmt::format("{} is not the graph that the run trained on{}", config.graph.path,
                         dataset.held_out.empty() ? "" : ", so link prediction is left out"));
  dataset.held_out.clear();
  dataset.held_out_weights.clear();
  dataset.held_out_history.clear();
  return dataset;
}

Dataset dataset_for_scoring(const RunFolder& run, const Config& config, const Hooks& hooks) {
  return RunInput(run).dataset(config, hooks);
}

Dataset dataset_to_resume(const RunFolder& run, const Config& config, const Hooks& hooks) {
  const Config own = run.config();
  const bool was_built_in_memory = own.graph.path.empty() || own.graph.path == "-";
  const bool lacks_input = was_built_in_memory || std::ranges::any_of(config.graph.graph_files(), is_gone);
  const std::optional<StoredGraph> copy = lacks_input && reads_same_graph(config, own) ? open_graph(run) : std::nullopt;
  // Labels that came from a pipe or from memory never had a file.
  const bool lacks_labels =
      config.graph.labels == own.graph.labels && (own.graph.labels.empty() || is_gone(own.graph.labels));
  Config reading = config;
  if (lacks_labels) reading.graph.labels.clear();
  const bool lacks_node_tables = config.graph.nodes == own.graph.nodes && std::ranges::any_of(own.graph.nodes, is_gone);
  if (lacks_node_tables) reading.graph.nodes.clear();
  if (config.graph.test == own.graph.test) forget_if_gone(reading.graph.test, hooks);

  Dataset dataset = copy ? copy->dataset() : load_dataset(reading);
  if (copy) {
    hooks.say("the run's input is not there; going on with the run's own copy");
    if (!reading.graph.labels.empty()) dataset.labels = load_labels(reading, dataset.graph.names, dataset.graph.kinds);
    InputFiles files(reading.graph.rules);
    dataset.catalogue =
        load_catalogue(reading.graph.nodes, dataset.graph.names, dataset.graph.kinds, files, reading.graph.encoding);
    if (!reading.graph.test.empty())
      dataset.test = load_test_rows(reading.graph, run.record().at("graph"), dataset, files);
  }
  if (lacks_node_tables) dataset.catalogue = catalogue_to_keep(run, hooks);
  if (!lacks_labels || dataset.labels) return dataset;
  try {
    if (const auto file = open_if_there(run, kLabelsFile)) dataset.labels = stored_labels(*file);
  } catch (const DamagedArrays&) {
    hooks.warn("the run's copy of its labels is damaged, and their file is gone; going on without them");
    return dataset;
  }
  if (!dataset.labels && !own.graph.labels.empty())
    hooks.say(fmt::format("{} is no longer there; going on without it", own.graph.labels));
  return dataset;
}

}  // namespace rwne
