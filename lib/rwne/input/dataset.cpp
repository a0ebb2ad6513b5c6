#include "rwne/input/dataset.h"

#include "rwne/config/config_file.h"
#include "rwne/graph/holdout.h"
#include "rwne/input/read_graph.h"
#include "rwne/input/read_labels.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {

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
    file = read_graph(config.graph);
  }
  Dataset dataset{std::move(file.graph), {}, {}, std::move(file.reading), piped};
  dataset.held_out = hold_out_edges(dataset.graph, config.graph.holdout, config.graph.holdout_seed);
  if (config.graph.holdout > 0 && dataset.held_out.empty()) {
    throw InputError("no edge can be held out without cutting a node off; set graph.holdout=0");
  }
  Config with_labels = config;
  if (config.graph.labels.empty() && dataset.reading.has_labels) with_labels.graph.labels = config.graph.path;
  if (!with_labels.graph.labels.empty()) dataset.labels = read_labels(with_labels);
  return dataset;
}

Dataset load_graph_or_labels(const Config& config) {
  if (!config.graph.path.empty()) return load_dataset(config);
  Dataset dataset;
  if (!config.graph.labels.empty()) dataset.labels = read_labels(config);
  return dataset;
}

Json summarise(const Dataset& dataset) {
  const Graph& graph = dataset.graph;
  const Reading& reading = dataset.reading;
  const auto or_null = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  Json summary = {{"nodes", graph.nodes()},
                  {"edges", graph.edges() + dataset.held_out.size()},
                  {"directed", graph.directed},
                  {"weighted", graph.weighted()},
                  {"format", or_null(reading.format)},
                  {"encoding", or_null(reading.encoding)},
                  {"gzipped", reading.gzipped},
                  {"separator", or_null(reading.separator)},
                  {"header", !reading.header.empty()},
                  {"source_column", or_null(reading.source_column)},
                  {"target_column", or_null(reading.target_column)},
                  {"weight_column", or_null(reading.weight_column)},
                  {"repeats_merged", reading.cleanup.repeats},
                  {"self_loops_dropped", reading.cleanup.self_loops},
                  {"zero_weights_dropped", reading.cleanup.zero_weights},
                  {"missing_weights", reading.cleanup.missing_weights},
                  {"dead_ends", graph.dead_ends()},
                  {"held_out_edges", dataset.held_out.size()},
                  {"notes", reading.notes}};
  if (dataset.labels) {
    std::size_t unknown = 0;
    for (std::size_t i = 0; i < dataset.labels->nodes.size(); ++i)
      unknown += graph.names.find(dataset.labels->nodes[i]) ? 0 : 1;
    summary["labels"] = {{"nodes", dataset.labels->nodes.size()},
                         {"classes", dataset.labels->classes.size()},
                         {"not_in_graph", unknown},
                         {"notes", dataset.labels->notes}};
  }
  return summary;
}

std::string reading_text(const std::string& file, const Json& summary) {
  const auto count = [&](const char* key) { return summary[key].get<std::uint64_t>(); };
  const auto word = [&](const char* key) { return summary[key].is_null() ? "" : summary[key].get<std::string>(); };
  std::string text = fmt::format("{}: {} nodes, {} edges, {}, {}\n  format {}", file, count("nodes"), count("edges"),
                                 summary["directed"] ? "directed" : "undirected",
                                 summary["weighted"] ? "weighted" : "unweighted", word("format"));
  if (summary["gzipped"]) text += ", gzipped";
  if (!word("encoding").empty()) text += ", " + word("encoding");
  if (!word("separator").empty()) text += ", separator " + quote(word("separator"));
  if (!word("source_column").empty()) {
    text += fmt::format(", {}\n  columns: source {}, target {}", summary["header"] ? "with a header" : "no header",
                        word("source_column"), word("target_column"));
  }
  if (!word("weight_column").empty()) text += ", weight " + word("weight_column");
  text += fmt::format("\n  repeats merged {}, self-loops dropped {}, zero weights dropped {}, dead ends {}",
                      count("repeats_merged"), count("self_loops_dropped"), count("zero_weights_dropped"),
                      count("dead_ends"));
  if (count("missing_weights") > 0)
    text += fmt::format("\n  edges without a weight, counted as 1: {}", count("missing_weights"));
  if (count("held_out_edges") > 0) text += fmt::format("\n  edges held out of training: {}", count("held_out_edges"));
  for (const Json& note : summary["notes"]) text += "\n  " + note.get<std::string>();
  if (!summary.contains("labels")) return text;
  const Json& labels = summary["labels"];
  text += fmt::format("\nlabels: {} nodes in {} classes; {} are not in the graph", labels["nodes"].dump(),
                      labels["classes"].dump(), labels["not_in_graph"].dump());
  for (const Json& note : labels["notes"]) text += "\n  " + note.get<std::string>();
  return text;
}

}  // namespace rwne
