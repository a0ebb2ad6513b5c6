#include "rwne/input/dataset.h"

#include "rwne/config/config_file.h"
#include "rwne/graph/holdout.h"
#include "rwne/input/match_nodes.h"
#include "rwne/input/read_features.h"
#include "rwne/input/read_graph.h"
#include "rwne/input/read_labels.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {

Labels load_labels(const Config& config, const Names& names, const Sides& sides) {
  Labels labels = read_labels(config);
  try {
    if (config.graph.rules >= 2) match_labels(labels, names, sides);
  } catch (const ContentError& error) {
    fail_at(config.graph.labels, 0, error.what());
  }
  return labels;
}

Dataset load_dataset(const Config& config) {
  require_input_files(config);
  const std::string& path = config.graph.path;
  std::shared_ptr<std::string> piped;
  GraphFile file;
  if (is_stream(path)) {
    piped = std::make_shared<std::string>();
    ByteSource bytes(path);
    bytes.copy_input_to(*piped);
    file = read_graph(std::move(bytes), config.graph);
  } else {
    file = read_graph(config.graph, config.thread_count());
  }
  Dataset dataset{std::move(file.graph), {}, {}, std::move(file.reading), piped};
  dataset.held_out = hold_out_edges(dataset.graph, config.graph.holdout, config.graph.holdout_seed);
  if (config.graph.holdout > 0 && dataset.held_out.empty()) {
    throw InputError("no edge can be held out without cutting a node off; set graph.holdout=0");
  }
  if (!config.graph.features.empty())
    dataset.graph.features = read_features(ByteSource(config.graph.features), dataset.graph, config);
  Config with_labels = config;
  if (config.graph.labels.empty() && dataset.reading.has_labels) with_labels.graph.labels = config.graph.path;
  if (!with_labels.graph.labels.empty())
    dataset.labels = load_labels(with_labels, dataset.graph.names, dataset.graph.sides);
  return dataset;
}

Dataset load_graph_or_labels(const Config& config) {
  if (!config.graph.path.empty()) return load_dataset(config);
  Dataset dataset;
  if (!config.graph.labels.empty()) dataset.labels = load_labels(config, {}, {});
  return dataset;
}

}  // namespace rwne
