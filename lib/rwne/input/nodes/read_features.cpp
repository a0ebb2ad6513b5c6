#include "rwne/input/nodes/read_features.h"

#include "rwne/graph/changes/holdout.h"
#include "rwne/input/guess/doubtful_names.h"
#include "rwne/input/nodes/feature_rows.h"
#include "rwne/input/nodes/match_nodes.h"
#include "rwne/input/open_text.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// One file, with its nodes named as the graph's are.
struct FeatureFile {
  std::string name;
  FeatureRows rows{};
  std::optional<KindId> kind{};
};

// A matrix names no nodes, so its kind is the one that is given, or that its name or its height shows.
std::optional<KindId> kind_of_matrix(const NumpyMatrix& matrix, const IdSource& source, const Graph& graph) {
  const Kinds& kinds = graph.kinds;
  if (source.kind != "auto") return kinds.named(source.kind);
  if (!kinds.prefixed || matrix.rows() == graph.nodes()) return std::nullopt;
  if (const auto named = kind_named_like(std::filesystem::path(source.file).stem().string(), kinds)) return named;
  std::vector<KindId> fitting;
  for (std::size_t kind = 0; kind < kinds.count(); ++kind) {
    if (kinds.members(static_cast<KindId>(kind)).size() == matrix.rows()) fitting.push_back(static_cast<KindId>(kind));
  }
  if (fitting.size() == 1) return fitting[0];
  throw ContentError(
      "the matrix has {} rows for {} nodes; give a row to each, or say with features.kind which of {} it describes",
      matrix.rows(), graph.nodes(), kinds.listed());
}

FeatureRows read_matrix_rows(ByteSource& bytes, IdSource& source, const Graph& graph, ColumnChoices& choices) {
  const NumpyMatrix matrix(bytes);
  const std::optional<KindId> kind = kind_of_matrix(matrix, source, graph);
  if (!kind) return read_feature_matrix(matrix, graph.names, choices);
  source.kind = graph.kinds.names[*kind];
  Names ids;
  for (const NodeId node : graph.kinds.members(*kind)) ids.add(graph.kinds.plain_id(node, graph.names[node]));
  return read_feature_matrix(matrix, ids, choices);
}

FeatureRows read_text_rows(ByteSource bytes, const Graph& graph, const Config& config, ColumnChoices& choices) {
  const KnownNodes nodes{graph.names, graph.kinds};
  const auto fits = [&](const Table& table) { return could_describe_nodes(table, nodes); };
  TextSource text = open_text(
      std::move(bytes), {config.graph.encoding, config.features.sheet, node_table_options(nodes, config), fits, true});
  try {
    if (has_indexed_values(text.peek())) return read_indexed_rows(text, nodes, choices);
    return read_feature_table(text, nodes, config, choices);
  } catch (const ContentError& error) {
    text.fail("{}", error.what());
  }
}

void require_some_node(const Names& rows, const Names& names) {
  if (names.count_known(rows) > 0) return;
  throw ContentError("no node of the graph has a feature; start each row with a node's name, such as {}",
                     quote(names[0]));
}

// `number` counts the files from 0.
FeatureFile read_feature_file(ByteSource bytes, std::size_t number, const Graph& graph, const Config& config,
                              ColumnChoices& choices) {
  const std::vector<std::string>& kinds = config.features.kind;
  FeatureFile file{bytes.name()};
  IdSource source{file.name, "", number < kinds.size() ? kinds[number] : "auto", "say which with features.kind"};
  try {
    file.rows = NumpyMatrix::opens(bytes) ? read_matrix_rows(bytes, source, graph, choices)
                                          : read_text_rows(std::move(bytes), graph, config, choices);
    source.column = file.rows.id_column;
    Names& ids = file.rows.cells.nodes();
    file.kind = match_kind(ids, source, graph.names, graph.kinds);
    file.rows.cells.describe_sources(file.rows.columns);
    require_some_node(ids, graph.names);
  } catch (const ContentError& error) {
    fail_at(file.name, 0, error.what());
  }
  return file;
}

Features features_of(const FeatureFile& file, const Graph& graph) {
  try {
    Features features = file.rows.cells.build(graph.names);
    features.files = {file.name};
    features.notes = file.rows.notes;
    if (file.kind)
      features.notes.push_back(
          fmt::format("{} describes the kind {}", file.name, quote(graph.kinds.names[*file.kind])));
    if (!file.rows.columns.empty())
      features.warnings = doubt_look_alikes(file.rows.cells.columns_but_words(), "features");
    return features;
  } catch (const ContentError& error) {
    fail_at(file.name, 0, error.what());
  }
}

// Where the graph has kinds, a row whose kind is not known adds no node.
void add_new_nodes(const FeatureFile& file, Graph& graph) {
  const Kinds& kinds = graph.kinds;
  const Names& rows = file.rows.cells.nodes();
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::string_view name = rows[row];
    const std::size_t colon = name.find(':');
    std::optional<KindId> kind = file.kind;
    if (kinds.prefixed && !(kind && name.starts_with(kinds.name_for(*kind, "")))) {
      kind = colon == std::string_view::npos ? std::nullopt : kinds.find(name.substr(0, colon));
      if (kind && !name.starts_with(kinds.name_for(*kind, ""))) kind.reset();
    }
    if (graph.names.find(name) || (kinds.exist() && !kind)) continue;
    graph.add_node(name, kind);
  }
}

std::vector<bool> nodes_with_rows(const std::vector<FeatureFile>& files, const Names& names) {
  std::vector<bool> has_row(names.size());
  for (const FeatureFile& file : files) {
    const Names& rows = file.rows.cells.nodes();
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (const std::optional<NodeId> node = names.find(rows[row])) has_row[*node] = true;
    }
  }
  return has_row;
}

std::vector<NodeId> without_edges(const std::vector<bool>& among, const Graph& graph) {
  const std::vector<bool> has_edge = nodes_with_edges(graph);
  std::vector<NodeId> nodes;
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    if (among[node] && !has_edge[node]) nodes.push_back(node);
  }
  return nodes;
}

}  // namespace

Features read_features(ByteSource bytes, const Graph& graph, const Config& config) {
  ColumnChoices choices(config.features);
  const FeatureFile file = read_feature_file(std::move(bytes), 0, graph, config, choices);
  choices.require_all_found();
  return features_of(file, graph);
}

void add_features(std::vector<ByteSource> sources, Graph& graph, const Config& config) {
  if (sources.empty()) return;
  ColumnChoices choices(config.features);
  std::vector<FeatureFile> files;
  files.reserve(sources.size());
  for (ByteSource& bytes : sources)
    files.push_back(read_feature_file(std::move(bytes), files.size(), graph, config, choices));
  choices.require_all_found();

  const bool places_lone_nodes = config.features.dim != 0;
  const std::size_t nodes_before = graph.nodes();
  for (const FeatureFile& file : files) {
    if (places_lone_nodes && config.features.new_nodes) add_new_nodes(file, graph);
  }
  Features& features = graph.features;
  features = features_of(files[0], graph);
  for (const FeatureFile& file : std::span(files).subspan(1)) features.append(features_of(file, graph));
  const std::vector<bool> has_row = nodes_with_rows(files, graph.names);
  features.nodes_without = static_cast<std::size_t>(std::count(has_row.begin(), has_row.end(), false));
  features.new_nodes = graph.nodes() - nodes_before;
  if (places_lone_nodes) graph.lone = without_edges(has_row, graph);
}

}  // namespace rwne
