#include "rwne/input/dataset.h"

#include "rwne/config/config_json.h"
#include "rwne/graph/holdout.h"
#include "rwne/input/links/read_tables.h"
#include "rwne/input/match_nodes.h"
#include "rwne/input/read_catalogue.h"
#include "rwne/input/read_features.h"
#include "rwne/input/read_graph.h"
#include "rwne/input/read_labels.h"
#include "rwne/support/checksum.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

// Reads bytes that cannot be read twice, and keeps them in `copy`.
ByteSource keeping_copy(const std::string& name, const std::string& path, std::optional<std::string> given,
                        Edition edition, std::shared_ptr<const std::string>& copy) {
  ByteSource bytes = given ? ByteSource(name, std::move(*given), edition) : ByteSource(path, edition);
  const auto kept = std::make_shared<std::string>();
  bytes.copy_input_to(*kept);
  copy = kept;
  return bytes;
}

void read_edges(const Config& config, std::optional<std::string> given, InputFiles& files, Dataset& dataset) {
  const Config::Graph& options = config.graph;
  GraphFile file;
  if (!options.links.empty()) {
    Config::Graph linked = options;
    if (given) files.give(linked.path = "edges", std::move(*given));
    file = read_linked_tables(linked, files, config.thread_count());
    if (!files.is_on_disk(linked.path)) dataset.piped_bytes = files.kept().at(linked.path);
  } else if (given || is_stream(options.path)) {
    file =
        read_graph(keeping_copy("edges", options.path, std::move(given), options.rules, dataset.piped_bytes), options);
  } else {
    file = read_graph(options, config.thread_count());
  }
  dataset.graph = std::move(file.graph);
  dataset.reading = std::move(file.reading);
}

void read_all_features(const Config& config, std::optional<std::string> given, InputFiles& files, Dataset& dataset) {
  const std::string& first = config.graph.features;
  std::vector<ByteSource> sources;
  if (given || is_stream(first)) {
    sources.push_back(keeping_copy("features", first, std::move(given), config.graph.rules, dataset.piped_features));
  } else if (!first.empty()) {
    sources.emplace_back(first, config.graph.rules);
  }
  for (const std::string& path : config.graph.more_features) sources.push_back(files.open(path));
  add_features(std::move(sources), dataset.graph, config);
}

}  // namespace

Labels load_labels(const Config& config, const Names& names, const Sides& sides, std::optional<std::string> given) {
  const std::string name = given ? "labels" : config.graph.labels;
  const bool is_file = !given && !is_stream(name) && std::filesystem::is_regular_file(name);
  Labels labels = given ? read_labels(ByteSource(name, std::move(*given)), config) : read_labels(config);
  if (is_file) labels.file_checksum = checksum_of_file(name);
  try {
    if (config.graph.rules >= 2) match_labels(labels, names, sides, config);
  } catch (const ContentError& error) {
    fail_at(name, 0, error.what());
  }
  return labels;
}

Config for_other_labels(Config config, const std::string& kind) {
  config.graph.rules = kNewestEdition;
  config.labels.kind = kind.empty() ? Config().labels.kind : kind;
  return config;
}

Catalogue load_catalogue(const std::vector<std::string>& paths, const Names& names, const Kinds& kinds,
                         InputFiles& files, const std::string& encoding) {
  Catalogue catalogue;
  for (const std::string& path : paths) catalogue.push_back(read_node_table(files.open(path), names, kinds, encoding));
  return catalogue;
}

Dataset load_dataset(const Config& config) { return load_dataset(config, {}); }

Dataset load_dataset(const Config& config, InputBytes given) {
  if (!given.graph && given.tables.empty()) require_input_files(config);
  InputFiles files(config.graph.rules);
  for (auto& [path, bytes] : given.tables) files.give(path, std::move(bytes));
  Dataset dataset;
  Graph& graph = dataset.graph;
  read_edges(config, std::move(given.graph), files, dataset);
  dataset.held_out = hold_out_edges(graph, config.graph.holdout, config.graph.holdout_seed, &dataset.held_out_weights);
  if (config.graph.holdout > 0 && dataset.held_out.empty()) {
    throw InputError("no edge can be held out without cutting a node off; set graph.holdout=0");
  }
  read_all_features(config, std::move(given.features), files, dataset);
  Config with_labels = config;
  if (config.graph.labels.empty() && dataset.reading.has_labels) with_labels.graph.labels = config.graph.path;
  if (given.labels || !with_labels.graph.labels.empty())
    dataset.labels = load_labels(with_labels, graph.names, graph.sides, std::move(given.labels));
  dataset.catalogue = load_catalogue(config.graph.nodes, graph.names, graph.sides, files, config.graph.encoding);
  dataset.piped_tables = files.kept();
  return dataset;
}

Dataset load_graph_or_labels(const Config& config) {
  if (!config.graph.path.empty()) return load_dataset(config);
  Dataset dataset;
  if (!config.graph.labels.empty()) dataset.labels = load_labels(config, {}, {});
  return dataset;
}

}  // namespace rwne
