#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/changes/forgotten.h"
#include "rwne/graph/nodes/catalogue.h"
#include "rwne/graph/nodes/labels.h"
#include "rwne/graph/time/history.h"
#include "rwne/input/input_files.h"
#include "rwne/input/nodes/label_use.h"
#include "rwne/input/reading.h"
#include "rwne/support/json_text.h"

namespace rwne {

/// What scoring needs of later rows, besides their new edges between known nodes. It has strangers; see MatchedRows.
struct LaterRows {
  Facts of_strangers{};
  Order order{};
};

/// What the file of graph.test gives to score against.
struct TestRows {
  std::vector<Edge> edges;  // Those that are new, between nodes that are known.
  std::uint64_t known_edges = 0;
  std::uint64_t edges_of_strangers = 0;
  std::vector<std::string> warnings{};
  bool is_piped = false;
  Facts facts{};  // If the graph keeps facts. The counts are then of these.
  LaterRows later{};
};

/// What a run remembers of the updates that led to it.
struct Lineage {
  std::vector<std::uint64_t> added{};  // A checksum of the rows of each file without times.
  Forgotten forgotten{};
  double changed_share = 0;        // Of the rows, since the last full training.
  std::int64_t brief_updates = 0;  // Likewise.
};

/// How much an update trains.
enum class Effort : char { kNone, kBrief, kFull };

/// All that a config's `graph` and `labels` sections describe.
struct Dataset {
  Graph graph;  // Without the held-out edges.
  std::vector<Edge> held_out;
  std::optional<Labels> labels;
  Reading reading;
  std::vector<float> held_out_weights{};  // Empty if the graph has no weights.
  Catalogue catalogue{};
  std::vector<std::string> piped_paths{};  // Those of the config that stood for a pipe or for bytes in memory.
  std::string added_rows{};                // The file that an update added.
  History held_out_history{};
  std::vector<Edge> held_out_dislikes{};
  std::optional<TestRows> test{};
  Json file_checksums = Json::object();  // Of those of Config::Graph::graph_files() that are on disk, by their keys.
  Facts held_out_facts{};                // If the graph keeps facts. `held_out` then has the pairs that they unlinked.
  LaterRows held_out_rows{};
  Lineage lineage{};
  std::optional<Effort> effort{};  // Of the update that this was grown for.

  bool holds_out() const {
    return !held_out.empty() || !held_out_facts.empty() || !held_out_rows.order.empty() ||
           !held_out_rows.of_strangers.empty();
  }
  /// scored_edges(), or their facts if the graph keeps such.
  Facts scored_facts() const;
  /// The edges that link prediction and recommending are scored on.
  std::span<const Edge> scored_edges() const { return test ? test->edges : held_out; }
  const LaterRows& scored_rows() const { return test ? test->later : held_out_rows; }
  /// The graph with the held-out edges put back, and without its features.
  Graph whole_graph() const;
};

/// The content of files, for a caller that has them in memory. Each stands in for the path in the config.
struct InputBytes {
  std::optional<std::string> graph{}, labels{}, features{};
  std::map<std::string, std::string> tables{};  // By the path that the config gives each, among its further_paths().
};
Dataset load_dataset(const Config& config, InputBytes given = {});

/// The same, but the config may name no graph: the dataset's is then empty.
Dataset load_graph_or_labels(const Config& config);

/// Reads config.graph.test for `dataset`, by the settings of its reading.
TestRows load_test_rows(const Config& config, const Dataset& dataset, InputFiles& files);

/// Reads config.graph.labels for nodes with these names, which may be none.
Labels load_labels(const Config& config, const Names& names, const Kinds& kinds, std::optional<std::string> given = {},
                   const LabelUse& use = {});

/// A run's `config`, for reading labels that are not its own, as ids of `kind` if it is given.
Config for_other_labels(Config config, const std::string& kind = "");

/// Reads the tables at `paths` for nodes with these names.
Catalogue load_catalogue(const std::vector<std::string>& paths, const Names& names, const Kinds& kinds,
                         InputFiles& files, const std::string& encoding = "");

/// Each doubt about how the files were read, as a sentence with the setting that settles it.
std::vector<std::string> warnings_of(const Dataset& dataset);
/// The counts of the graph, and how it was read.
Json summarise(const Dataset& dataset);
/// That summary as a few lines for a person.
std::string reading_text(const std::string& file, const Json& summary);

}  // namespace rwne
