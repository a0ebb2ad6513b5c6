#include "rwne/run/stored_graph.h"

namespace rwne {

void store_graph(const Dataset& dataset, const std::string& checksum, const std::filesystem::path& path) {
  const Graph& graph = dataset.graph;
  const SparseRows& features = graph.features.matrix;
  ArrayWriter writer(path);
  writer.add_names("names", graph.names);
  writer.add("sides", graph.sides.of);
  writer.add("offsets", graph.offsets);
  writer.add("targets", graph.targets);
  writer.add("weights", graph.weights);
  if (!graph.disliked.empty()) writer.add("disliked", graph.disliked);
  writer.add("held_out", dataset.held_out);
  writer.add("held_out.weights", dataset.held_out_weights);
  writer.add("features.offsets", features.offsets);
  writer.add("features.columns", features.columns);
  writer.add("features.values", features.values);
  writer.commit({{"graph_checksum", checksum},
                 {"directed", graph.directed},
                 {"side_names", graph.sides.names},
                 {"names_have_sides", graph.sides.prefixed},
                 {"feature_columns", features.width},
                 {"nodes_without_features", graph.features.nodes_without}});
}

Sides StoredGraph::sides() const {
  Sides sides;
  file_->facts().at("side_names").get_to(sides.names);
  file_->facts().at("names_have_sides").get_to(sides.prefixed);
  file_->copy_array("sides", sides.of);
  return sides;
}

ArcView StoredGraph::arcs() const {
  ArcView arcs;
  arcs.offsets = file_->array<std::uint64_t>("offsets");
  arcs.targets = file_->array<NodeId>("targets");
  arcs.weights = file_->array<float>("weights");
  arcs.directed = file_->facts().at("directed");
  return arcs;
}

std::span<const Edge> StoredGraph::disliked() const {
  return file_->has_array("disliked") ? file_->array<Edge>("disliked") : std::span<const Edge>();
}

Dataset StoredGraph::dataset() const {
  Dataset dataset;
  Graph& graph = dataset.graph;
  SparseRows& features = graph.features.matrix;
  graph.names = names();
  graph.sides = sides();
  const std::span<const Edge> pairs = disliked();
  graph.disliked.assign(pairs.begin(), pairs.end());
  file_->copy_array("offsets", graph.offsets);
  file_->copy_array("targets", graph.targets);
  file_->copy_array("weights", graph.weights);
  file_->copy_array("held_out", dataset.held_out);
  file_->copy_array("held_out.weights", dataset.held_out_weights);
  file_->copy_array("features.offsets", features.offsets);
  file_->copy_array("features.columns", features.columns);
  file_->copy_array("features.values", features.values);
  graph.directed = file_->facts().at("directed");
  features.width = file_->facts().at("feature_columns");
  graph.features.nodes_without = file_->facts().at("nodes_without_features");
  return dataset;
}

void store_labels(const Labels& labels, const std::filesystem::path& path) {
  ArrayWriter writer(path);
  writer.add_names("nodes", labels.nodes);
  writer.add_names("classes", labels.classes);
  writer.add("offsets", labels.offsets);
  writer.add("members", labels.members);
  writer.commit({{"file_checksum", labels.file_checksum}, {"warnings", labels.warnings}});
}

Labels stored_labels(const ArrayFile& file) {
  file.check_all();
  Labels labels;
  labels.nodes = file.names("nodes");
  labels.classes = file.names("classes");
  file.copy_array("offsets", labels.offsets);
  file.copy_array("members", labels.members);
  file.facts().at("file_checksum").get_to(labels.file_checksum);
  file.facts().at("warnings").get_to(labels.warnings);
  return labels;
}

}  // namespace rwne
