// One libFuzzer program for every parser of our own. RWNE_FUZZ_TARGET chooses which: a graph format, auto (which
// also takes in encodings and gzip), archive, sheet, where, times, labels, features, links, nodes, list, vectors, onnx,
// word2vec or config. An InputError is the right answer to bad input; any other exception, a broken invariant or a
// sanitizer's report is a finding.

#include <archive.h>
#include <archive_entry.h>

#include <cmath>
#include <cstdlib>

#include "rwne/config/config_json.h"
#include "rwne/input/links/read_tables.h"
#include "rwne/input/nodes/read_catalogue.h"
#include "rwne/input/nodes/read_features.h"
#include "rwne/input/nodes/read_id_list.h"
#include "rwne/input/nodes/read_labels.h"
#include "rwne/input/read_graph.h"
#include "rwne/input/stray_times.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"
#include "rwne/vectors/read_vectors.h"
#include "rwne/vectors/read_word2vec.h"

namespace rwne {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

void check_invariants(const Graph& graph) {
  require(graph.names.size() == graph.nodes() && graph.offsets.back() == graph.targets.size());
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    const auto row = graph.neighbours(node);
    require(std::adjacent_find(row.begin(), row.end(), std::greater_equal<>()) == row.end());
    for (const NodeId other : row)
      require(other < graph.nodes() && other != node && (graph.directed || graph.has_arc(other, node)));
  }
  require(!graph.kinds.exist() || graph.kinds.of.size() == graph.nodes());
  for (const float weight : graph.weights) require(std::isfinite(weight) && weight > 0);
}

// A changed zip file fails its checksums, so here the input is a workbook's parts with form feeds between them.
std::string workbook_of(const std::string& input) {
  const std::string all =
      R"(<Relationships><Relationship Id="n" Target="n"/><Relationship Id="e" Target="e"/></Relationships>)" +
      ('\f' + input);
  const std::array names{
      "xl/_rels/workbook.xml.rels", "xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml", "xl/n", "xl/e"};
  const std::vector<std::string_view> parts = split(all, '\f');
  std::string zip(2 * all.size() + 20'000, '\0');
  std::size_t size = 0;
  archive* writer = archive_write_new();
  archive_write_set_format_zip(writer);
  archive_write_open_memory(writer, zip.data(), zip.size(), &size);
  for (std::size_t i = 0; i < std::min(parts.size(), names.size()); ++i) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, names[i]);
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_write_header(writer, entry);
    archive_write_data(writer, parts[i].data(), parts[i].size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  zip.resize(size);
  return zip;
}

Graph small_graph() {
  static const Graph kGraph = read_graph(ByteSource("fuzz", "a b\nb c\n"), Config().graph).graph;
  return kGraph;
}

void parse(const std::string& target, const std::string& input) {
  static const Config kDefaults;
  Config config = kDefaults;
  if (target == "config") {
    const Json object = parse_json(input, "fuzz");
    require_format(object, "version", kConfigFormat, "fuzz");
    apply_config(config, object, {});
    config.validate();
  } else if (target == "labels") {
    const Labels labels = read_labels(ByteSource("fuzz", input), config);
    require(labels.offsets.size() == labels.nodes.size() + 1);
  } else if (target == "features") {
    Graph graph = small_graph();
    std::vector<ByteSource> sources;
    sources.emplace_back("fuzz", input);
    add_features(std::move(sources), graph, config);
    require(graph.features.matrix.rows() == graph.nodes());
    check_invariants(graph);
  } else if (target == "links") {
    InputFiles files;
    files.give(config.graph.path = "films", input);
    config.graph.source = "1";
    config.graph.target = "2";
    config.graph.links = {{"films", "1", {"3", "4=other"}}};
    check_invariants(read_linked_tables(config.graph, files, 1).graph);
  } else if (target == "nodes") {
    const NodeTable table = read_node_table(ByteSource("fuzz", input), small_graph().names, {}, "auto");
    require(table.starts.size() == table.nodes.size() * table.columns.size() + 1);
  } else if (target == "list") {
    const Graph graph = small_graph();
    InputFiles files;
    files.give("fuzz", input);
    const KnownNodes nodes{graph.names, graph.kinds};
    const std::vector<std::string> ids = read_id_list("fuzz", nodes, files);
    require(ids.empty() || std::ranges::any_of(ids, [&](const std::string& id) { return nodes.has(id); }));
  } else if (target == "vectors" || target == "onnx") {
    const Vectors vectors = read_vectors(ByteSource("fuzz", input));
    require(vectors.names.size() == vectors.values.rows());
  } else if (target == "word2vec") {
    const Vectors vectors = read_word2vec(ByteSource("fuzz", input));
    require(vectors.names.size() == vectors.values.rows());
  } else if (target == "sheet") {
    check_invariants(read_graph(ByteSource("fuzz", workbook_of(input)), config.graph).graph);
  } else if (target == "where") {
    // The input is a table whose first line is a comment with the condition.
    config.graph.where = {input.substr(std::min<std::size_t>(input.size(), 2), input.find('\n') - 2)};
    check_invariants(read_graph(ByteSource("fuzz", input), config.graph).graph);
  } else if (target == "times") {
    config.graph.time = "3";
    GraphFile file = read_graph(ByteSource("fuzz", input), config.graph);
    mend_stray_times(file.graph, config.graph, file.reading);
    const Graph& graph = file.graph;
    check_invariants(graph);
    for (const TimedEdge& row : graph.history) require(std::isfinite(row.time));
  } else {
    config.graph.format = target == "archive" ? "auto" : target;
    check_invariants(read_graph(ByteSource("fuzz", input), config.graph).graph);
  }
}

}  // namespace
}  // namespace rwne

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const kTarget = std::getenv("RWNE_FUZZ_TARGET");
  try {
    rwne::parse(kTarget != nullptr ? kTarget : "auto", std::string(reinterpret_cast<const char*>(data), size));
  } catch (const rwne::InputError&) {
    return 0;
  }
  return 0;
}
