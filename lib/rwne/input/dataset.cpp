#include "rwne/input/dataset.h"

#include "rwne/config/config_json.h"
#include "rwne/graph/holdout.h"
#include "rwne/input/match_nodes.h"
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

}  // namespace

Labels load_labels(const Config& config, const Names& names, const Sides& sides, std::optional<std::string> given) {
  const std::string name = given ? "labels" : config.graph.labels;
  const bool is_file = !given && !is_stream(name) && std::filesystem::is_regular_file(name);
  Labels labels = given ? read_labels(ByteSource(name, std::move(*given)), config) : read_labels(config);
  if (is_file) labels.file_checksum = checksum_of_file(name);
  try {
    if (config.graph.rules >= 2) match_labels(labels, names, sides);
  } catch (const ContentError& error) {
    fail_at(name, 0, error.what());
  }
  return labels;
}

Dataset load_dataset(const Config& config) { return load_dataset(config, {}); }

Dataset load_dataset(const Config& config, InputBytes given) {
  if (!given.graph) require_input_files(config);
  const Edition edition = config.graph.rules;
  Dataset dataset;
  GraphFile file =
      given.graph || is_stream(config.graph.path)
          ? read_graph(keeping_copy("edges", config.graph.path, std::move(given.graph), edition, dataset.piped_bytes),
                       config.graph)
          : read_graph(config.graph, config.thread_count());
  dataset.graph = std::move(file.graph);
  dataset.reading = std::move(file.reading);
  dataset.held_out =
      hold_out_edges(dataset.graph, config.graph.holdout, config.graph.holdout_seed, &dataset.held_out_weights);
  if (config.graph.holdout > 0 && dataset.held_out.empty()) {
    throw InputError("no edge can be held out without cutting a node off; set graph.holdout=0");
  }
  const std::string& features = config.graph.features;
  if (given.features || is_stream(features)) {
    dataset.graph.features =
        read_features(keeping_copy("features", features, std::move(given.features), edition, dataset.piped_features),
                      dataset.graph, config);
  } else if (!features.empty()) {
    dataset.graph.features = read_features(ByteSource(features, edition), dataset.graph, config);
  }
  Config with_labels = config;
  if (config.graph.labels.empty() && dataset.reading.has_labels) with_labels.graph.labels = config.graph.path;
  if (given.labels || !with_labels.graph.labels.empty()) {
    dataset.labels = load_labels(with_labels, dataset.graph.names, dataset.graph.sides, std::move(given.labels));
  }
  return dataset;
}

Dataset load_graph_or_labels(const Config& config) {
  if (!config.graph.path.empty()) return load_dataset(config);
  Dataset dataset;
  if (!config.graph.labels.empty()) dataset.labels = load_labels(config, {}, {});
  return dataset;
}

}  // namespace rwne
