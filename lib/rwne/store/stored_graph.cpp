#include "rwne/store/stored_graph.h"

#include "rwne/store/migrate/order.h"

namespace rwne {
namespace {

Json feature_sources_of(const Features& features) {
  Json sources = Json::array();
  for (const FeatureColumn& column : features.columns)
    sources.push_back(Json::array({column.name, static_cast<int>(column.type), column.file}));
  return sources;
}

Json relations_of(const Graph& graph) {
  Json relations = Json::array();
  for (const auto& [name, sense, links, is_own] : graph.relations)
    relations.push_back({{"name", name}, {"sense", sense}, {"links", links}, {"is_own", is_own}});
  return relations;
}

void add_later_rows(const LaterRows& rows, const std::string& name, ArrayWriter& writer) {
  if (!rows.of_strangers.empty()) writer.add(name + ".strangers", rows.of_strangers);
  if (!rows.order.empty()) writer.add(name + ".order", rows.order);
}

LaterRows later_rows_in(const ArrayFile& file, const std::string& name) {
  LaterRows rows;
  if (file.has_array(name + ".strangers")) file.copy_array(name + ".strangers", rows.of_strangers);
  if (file.has_array(name + ".order")) file.copy_array(name + ".order", rows.order);
  return rows;
}

}  // namespace

void store_graph(const Dataset& dataset, const std::string& checksum, const std::filesystem::path& path) {
  const Graph& graph = dataset.graph;
  const SparseRows& features = graph.features.matrix;
  ArrayWriter writer(path);
  writer.add_names("names", graph.names);
  writer.add("sides", graph.kinds.of);
  if (graph.kinds.are_linked_tables()) writer.add("kind_links", graph.kinds.links);
  if (!graph.lone.empty()) writer.add("lone", graph.lone);
  writer.add("offsets", graph.offsets);
  writer.add("targets", graph.targets);
  writer.add("weights", graph.weights);
  if (!graph.disliked.empty()) writer.add("disliked", graph.disliked);
  if (!graph.dislike_history.empty()) writer.add("disliked.history", graph.dislike_history);
  if (!graph.facts.empty()) writer.add("facts", graph.facts);
  if (!dataset.held_out_facts.empty()) writer.add("held_out.facts", dataset.held_out_facts);
  writer.add("held_out", dataset.held_out);
  writer.add("held_out.weights", dataset.held_out_weights);
  if (!graph.history.empty()) {
    writer.add("history", graph.history);
    writer.add("held_out.history", dataset.held_out_history);
    writer.add("held_out.disliked", dataset.held_out_dislikes);
  }
  if (!graph.order.empty()) writer.add("order", graph.order);
  add_later_rows(dataset.held_out_rows, "held_out", writer);
  const Lineage& lineage = dataset.lineage;
  if (!lineage.added.empty()) writer.add("added", lineage.added);
  if (!lineage.forgotten.empty()) writer.add("forgotten", lineage.forgotten.marks);
  writer.add("features.offsets", features.offsets);
  writer.add("features.columns", features.columns);
  writer.add("features.values", features.values);
  if (!graph.features.source_of.empty()) writer.add("features.sources", graph.features.source_of);
  writer.commit({{"graph_checksum", checksum},
                 {"directed", graph.directed},
                 {"relations", relations_of(graph)},
                 {"row_weight", graph.row_weight},
                 {"changed_share", lineage.changed_share},
                 {"brief_updates", lineage.brief_updates},
                 {"side_names", graph.kinds.names},
                 {"names_have_sides", graph.kinds.prefixed},
                 {"feature_columns", features.width},
                 {"feature_sources", feature_sources_of(graph.features)},
                 {"feature_files", graph.features.files},
                 {"nodes_without_features", graph.features.nodes_without}});
}

Kinds StoredGraph::kinds() const {
  Kinds kinds;
  file_->facts().at("side_names").get_to(kinds.names);
  file_->facts().at("names_have_sides").get_to(kinds.prefixed);
  file_->copy_array("sides", kinds.of);
  if (file_->has_array("kind_links")) file_->copy_array("kind_links", kinds.links);
  return kinds;
}

ArcView StoredGraph::arcs() const {
  ArcView arcs;
  arcs.offsets = file_->array<std::uint64_t>("offsets");
  arcs.targets = file_->array<NodeId>("targets");
  arcs.weights = file_->array<float>("weights");
  arcs.directed = file_->facts().at("directed");
  arcs.lone = lone();
  return arcs;
}

Relations StoredGraph::relations() const {
  Relations relations;
  for (const Json& relation : file_->facts().value("relations", Json::array()))
    relations.push_back({relation.at("name"), relation.at("sense"), relation.at("links"), relation.at("is_own")});
  return relations;
}

Features StoredGraph::features() const {
  Features features;
  const Json& facts = file_->facts();
  file_->copy_array("features.offsets", features.matrix.offsets);
  file_->copy_array("features.columns", features.matrix.columns);
  file_->copy_array("features.values", features.matrix.values);
  features.matrix.width = facts.at("feature_columns");
  features.nodes_without = facts.at("nodes_without_features");
  if (!file_->has_array("features.sources")) return features;
  file_->copy_array("features.sources", features.source_of);
  facts.at("feature_files").get_to(features.files);
  for (const Json& source : facts.at("feature_sources"))
    features.columns.push_back({source.at(0), static_cast<ColumnType>(source.at(1).get<int>()), "", source.at(2)});
  return features;
}

Dataset StoredGraph::dataset() const {
  Dataset dataset;
  Graph& graph = dataset.graph;
  graph.names = names();
  graph.kinds = kinds();
  graph.relations = relations();
  const auto copy_if_any = [&](const char* name, auto& out) {
    if (file_->has_array(name)) file_->copy_array(name, out);
  };
  copy_if_any("disliked", graph.disliked);
  copy_if_any("disliked.history", graph.dislike_history);
  copy_if_any("lone", graph.lone);
  copy_if_any("facts", graph.facts);
  copy_if_any("order", graph.order);
  dataset.held_out_rows = later_rows_in(*file_, "held_out");
  copy_if_any("held_out.facts", dataset.held_out_facts);
  file_->copy_array("offsets", graph.offsets);
  file_->copy_array("targets", graph.targets);
  file_->copy_array("weights", graph.weights);
  file_->copy_array("held_out", dataset.held_out);
  file_->copy_array("held_out.weights", dataset.held_out_weights);
  if (file_->has_array("history")) {
    file_->copy_array("history", graph.history);
    file_->copy_array("held_out.history", dataset.held_out_history);
    file_->copy_array("held_out.disliked", dataset.held_out_dislikes);
  }
  graph.directed = file_->facts().at("directed");
  graph.row_weight = file_->facts().value("row_weight", 1.0);
  graph.features = features();
  Lineage& lineage = dataset.lineage;
  copy_if_any("added", lineage.added);
  copy_if_any("forgotten", lineage.forgotten.marks);
  lineage.changed_share = file_->facts().value("changed_share", lineage.changed_share);
  lineage.brief_updates = file_->facts().value("brief_updates", lineage.brief_updates);
  if (lacks_order()) migrate::add_order_by_times(dataset);
  return dataset;
}

void store_labels(const Labels& labels, const std::filesystem::path& path) {
  ArrayWriter writer(path);
  writer.add_names("nodes", labels.nodes);
  writer.add_names("classes", labels.classes);
  writer.add("offsets", labels.offsets);
  writer.add("members", labels.members);
  writer.commit(
      {{"file_checksum", labels.file_checksum}, {"warnings", labels.warnings}, {"column", labels.label_column}});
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
  labels.label_column = file.facts().value("column", "");
  return labels;
}

void store_test_rows(const TestRows& test, const std::filesystem::path& path) {
  ArrayWriter writer(path);
  writer.add("edges", test.edges);
  if (!test.facts.empty()) writer.add("facts", test.facts);
  add_later_rows(test.later, "later", writer);
  writer.commit({{"known", test.known_edges}, {"strangers", test.edges_of_strangers}, {"warnings", test.warnings}});
}

TestRows stored_test_rows(const ArrayFile& file) {
  file.check_all();
  TestRows test{{}, file.facts().at("known"), file.facts().at("strangers"), file.facts().at("warnings")};
  file.copy_array("edges", test.edges);
  if (file.has_array("facts")) file.copy_array("facts", test.facts);
  test.later = later_rows_in(file, "later");
  return test;
}

void store_catalogue(const Catalogue& catalogue, const std::filesystem::path& path) {
  ArrayWriter writer(path);
  Json tables = Json::array();
  for (const NodeTable& table : catalogue) {
    const std::string number = std::to_string(tables.size());
    writer.add_names("nodes" + number, table.nodes);
    writer.add("text" + number, table.text);
    writer.add("starts" + number, table.starts);
    tables.push_back({{"file", table.file}, {"columns", table.columns}, {"conflicts", table.conflicts}});
  }
  writer.commit({{"tables", tables}});
}

Catalogue stored_catalogue(const ArrayFile& file) {
  file.check_all();
  Catalogue catalogue;
  for (const Json& facts : file.facts().at("tables")) {
    const std::string number = std::to_string(catalogue.size());
    NodeTable& table = catalogue.emplace_back();
    facts.at("file").get_to(table.file);
    facts.at("columns").get_to(table.columns);
    facts.value("conflicts", Json::object()).get_to(table.conflicts);
    table.nodes = file.names("nodes" + number);
    file.copy_array("text" + number, table.text);
    file.copy_array("starts" + number, table.starts);
  }
  return catalogue;
}

}  // namespace rwne
