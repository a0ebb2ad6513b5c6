#pragma once

// A run, or a file of vectors, that is opened once and then answers every question.
//
// Opening a run maps its files. What only some questions need, such as the ranking, is made when it is first needed,
// and then kept. Any number of threads may ask at once, and a copy shares all of this. A node's answer is the same
// whether it is asked for alone or with others, unless so many are asked for that an index takes over; `hooks` are
// told.

#include <filesystem>
#include <memory>

#include "rwne/input/dataset.h"
#include "rwne/label/classify.h"
#include "rwne/label/cluster.h"
#include "rwne/label/predict.h"
#include "rwne/query/filter.h"
#include "rwne/query/titles.h"
#include "rwne/query/variety.h"
#include "rwne/recommend/recommender.h"
#include "rwne/store/run_folder.h"
#include "rwne/vectors/export.h"

namespace rwne {

class AnswerSource;
class KindSearches;

struct SimilarOptions {
  std::size_t top = 10;
  std::optional<std::vector<NodeId>> among{};  // The rows that may be answers; by default those of the asker's kind.
  bool exact = false;                          // Never use an index.
  int threads = 0;                             // 0: all cores.
  Filter filter{};
  std::string among_kind{};  // In place of `among`, as Answerer::rows_among() takes it.
};

/// What orders a list. All but the first are controls, which a score is checked against.
enum class ListOrder { kRanking, kRankingWithoutVectors, kMostPopular, kPopularLastWeek };

struct ListOptions {
  std::size_t top = 10;
  int threads = 0;      // 0: all cores.
  std::string among{};  // The kind to recommend; by default the one at the other end of the node's first table.
  Filter filter{};
  bool again = false;  // What the node has already competes too.
  bool why = false;    // Fills Recommendations::because.
  ListOrder order = ListOrder::kRanking;
  std::string relation{};           // Whose missing edges to list. Only its edges then count as had already.
  bool reverse = false;             // Lists the likely sources of edges into the node.
  std::vector<std::string> like{};  // Further, later items of the nodes, such as a cart. Oldest first.
  bool next = false;                // Lists what comes right after the latest rows.
  bool together = false;  // Lists what belongs in one basket with the given items, or with a node that is an item.
  std::vector<Cap> most_per{};
  bool diverse = false;  // Thins out answers whose vectors are alike.
  bool exact = false;    // Takes no candidates from an index, and gives each all its signals.
};

/// A fact that a walk crosses. A visitor is kNoNode.
struct NamedStep {
  NodeId source;
  std::string relation;  // Empty if it has no name.
  NodeId target;
  bool is_against;  // The walk goes from its target to its source.
};

struct Recommendations {
  std::vector<Answer> answers;
  /// For each answer, up to three of the node's own items, the one that adds most to its score first.
  std::vector<std::vector<NodeId>> because{};
  bool are_only_popular = false;  // Nothing was known of the visitor.
  /// Where edges have a direction or a relation is asked for: for each answer, the walk that adds most to its score.
  std::vector<std::vector<NamedStep>> paths{};
};
using RecommendationSink = std::function<void(NodeId node, const Recommendations& list)>;

/// An edge to score, by the numbers of Answerer::graph_node().
struct ScoredPair {
  NodeId source;
  NodeId target;
  std::string relation{};  // By default the only one.
};

struct ExportOptions {
  std::string format{};           // By default the one that the file's extension implies.
  bool for_recommending = false;  // The inner product of a source's vector and a target's then ranks the targets.
  std::string table{};            // Of the format pgvector; by default rwne_vectors.
  std::string relation{};         // For recommending: whose targets they rank.
  std::vector<NodeId> order{};    // Every row once, as they are to be written. By default as they are.
};

class Answerer {
 public:
  /// Opens a run folder, or a file of vectors in any format that load_vectors() reads.
  explicit Answerer(const std::filesystem::path& path, const Hooks& hooks = {});
  /// The same for a long life: the files are checked and copied now, so later damage to them does no harm. Throws
  /// InputError for a run that is damaged, incomplete or unfinished.
  static Answerer in_memory(const std::filesystem::path& path, const Hooks& hooks = {});
  /// Trains in memory, and writes nothing until save().
  static Answerer train(Dataset dataset, const Config& config, const Hooks& hooks = {});
  /// `vectors` must outlive the result.
  static Answerer borrowing(const Vectors& vectors);

  /// The same vectors, where the edges that exist are those of `graph`. Its nodes may lack a vector.
  Answerer with_graph(std::shared_ptr<const Graph> graph) const;
  /// The same for a file, which is read with the run's settings.
  Answerer with_graph_file(const std::string& path, const Hooks& hooks = {}) const;
  /// The same for a file that reads by other settings than the run's.
  Answerer with_graph_file(const std::string& path, const Config::Graph& options, const Hooks& hooks) const;
  /// The same, ranking recommendations by the weights that `weights` gives when they are first needed.
  Answerer with_weights(std::function<Signals()> weights) const;
  /// The same for a whole ranking.
  Answerer with_ranking(std::function<Ranking()> ranking) const;
  /// The same, with further node tables, whose columns replace the run's. `files` may hold some of them in memory.
  Answerer with_node_tables(const std::vector<std::string>& paths, InputFiles files = InputFiles(),
                            const Hooks& hooks = {}) const;

  const Vectors& vectors() const;
  /// The run's settings, or the defaults.
  const Config& config() const;
  /// Null unless this is a run on disk.
  const RunFolder* run() const;
  /// Whether it is a run, on disk or in memory, and not vectors alone.
  bool is_run() const;
  /// The kind of each row. A file of vectors knows kinds only by the prefixes of its names.
  const Kinds& kinds() const;
  /// The row with this name, or the only one with this plain id. With a `kind`, a plain id is of that kind. Throws
  /// UnknownNode, with the choices.
  NodeId row_of(std::string_view node, const std::string& kind = "") const;
  /// The rows of one kind.
  std::vector<NodeId> rows_of_kind(const std::string& kind) const;
  /// The same for SimilarOptions::among, where "all" stands for every kind.
  std::vector<NodeId> rows_among(const std::string& kind) const;
  /// The labels that `config` names; with config(), the run's own.
  std::optional<Labels> labels(const Config& config, const Hooks& hooks = {}) const;
  /// The tables whose columns can be shown beside answers.
  const Catalogue& catalogue() const;
  /// What the report and the search call each node: the `chosen` column, or one that is named as a title.
  Titles titles(const std::string& chosen = "") const;
  /// What filters have found in those tables.
  const RecentConditions& recent_conditions() const;
  /// Throws InputError if the features that went into the vectors hold these labels, as any score would be false.
  void require_no_copy_of(const Labels& labels) const;
  /// A copy of the graph and labels that the vectors were trained with, as far as they are known.
  Dataset dataset(const Hooks& hooks = {}) const;

  /// Gives `sink` the nearest rows of each of `rows`, with their cosines. Returns whether the search was exact.
  bool similar(std::span<const NodeId> rows, const SimilarOptions& options, const AnswerSink& sink,
               const Hooks& hooks = {}) const;
  std::vector<Answer> similar(std::string_view node, const SimilarOptions& options = {}, const Hooks& hooks = {}) const;

  /// The nodes that recommend() numbers: the vectors' rows, unless another graph was given.
  const Names& graph_nodes(const Hooks& hooks = {}) const { return recommender(hooks).names(); }
  const Kinds& graph_kinds(const Hooks& hooks = {}) const { return recommender(hooks).kinds(); }
  /// row_of() among those nodes. Without a `kind`, a plain id is of the source's kind, if that has it.
  NodeId graph_node(std::string_view node, const std::string& kind = "", const Hooks& hooks = {}) const;
  /// The kind that a plain id is of in a question with these options: `kind`, unless that is empty and they imply one.
  std::string kind_that_asks(std::string_view node, const std::string& kind, const ListOptions& options,
                             const Hooks& hooks = {}) const;
  /// graph_node() among the rows, for callers that give no other graph. It does not read the edges.
  NodeId row_to_recommend_for(std::string_view node, const std::string& kind = "") const;
  /// The graph's nodes of `kind`, or all of them; but only those whose kind has the relation that `options` name.
  std::vector<NodeId> nodes_to_recommend_for(const std::string& kind, const Hooks& hooks = {},
                                             const ListOptions& options = {}) const;
  /// The graph's, in their order. There is at least one, which may have no name.
  const Relations& relations(const Hooks& hooks = {}) const { return recommender(hooks).relations(); }
  /// The kinds of the sources and the targets of the relation with this name, or without a name those of the first
  /// table.
  KindPair kinds_joined_by(const std::string& relation, const Hooks& hooks = {}) const;
  bool graph_nodes_are_rows(const Hooks& hooks = {}) const { return recommender(hooks).numbers_nodes_as_rows(); }
  /// Fits it, if that has not been done. Where the weights are the usual ones, the first call warns with the reason.
  const Ranking& ranking(const Hooks& hooks = {}) const;
  /// Whether the graph's rows have times or positions.
  bool knows_order(const Hooks& hooks = {}) const { return !recommender(hooks).graph().order.empty(); }
  /// What answers `next` and `again`, or else `together`. It is learnt and fitted, if that has not been done.
  const OrderEvidence& order(bool for_together, const Hooks& hooks = {}) const;
  /// Reads or builds every index that a question could use, so that none waits for it.
  void open_indexes(const Hooks& hooks = {}) const;
  /// Gives `sink` the likeliest missing edges of each of `nodes`. Scores compare only within one node's list.
  void recommend(std::span<const NodeId> nodes, const ListOptions& options, const AnswerSink& sink,
                 const Hooks& hooks = {}) const;
  std::vector<Answer> recommend(std::string_view node, const ListOptions& options = {}, const Hooks& hooks = {}) const;
  /// The same lists with their reasons, if `options.why` asks for those.
  void recommend_with_reasons(std::span<const NodeId> nodes, const ListOptions& options, const RecommendationSink& sink,
                              const Hooks& hooks = {}) const;
  /// For a visitor, who is not in the graph and has the items `like`. Those that name no node are passed over. If none
  /// is left, the list is what is popular now. `hooks` are told of both.
  Recommendations recommend_like(std::span<const std::string> like, const ListOptions& options = {},
                                 const Hooks& hooks = {}) const;
  /// The score that each target has in the list of its source, whether or not they are linked.
  std::vector<float> score(std::span<const ScoredPair> pairs, int threads = 0, const Hooks& hooks = {}) const;

  /// Learns from the labelled nodes, and labels the others. Where nodes have several labels, a node gets its likeliest
  /// and every other that is likelier than not. A run's kinds that have no labelled node get no labels. Throws
  /// InputError if too few labelled nodes have vectors.
  Classification classify(const Labels& labels, int threads = 0, const Hooks& hooks = {}) const;
  /// The same within one kind.
  Classification classify_kind(const Labels& labels, const std::string& kind, int threads = 0,
                               const Hooks& hooks = {}) const;
  /// The unlabelled nodes by their chance of the class `label`. The labels may be of that class alone.
  ClassRanking rank(const Labels& labels, const std::string& label, const std::string& kind = "", int threads = 0,
                    const Hooks& hooks = {}) const;
  /// Learns a number in the same way. Each node's one label is its value.
  Regression predict(const Labels& values, const std::string& kind = "", int threads = 0,
                     const Hooks& hooks = {}) const;
  /// What those learn from.
  NodeFacts node_facts(const Hooks& hooks = {}) const;

  /// Each row's cluster, as cluster_rows() finds them. With `clusters` 0 it chooses the number.
  std::vector<NodeId> cluster(std::size_t clusters = 0, int threads = 0, const Hooks& hooks = {}) const;
  /// The same for the rows of one kind. Without a `kind`, it takes the first of linked tables, and else all rows. It
  /// warns if the graph divides no better than a random one.
  Clustering cluster_kind(const std::string& kind, std::size_t clusters = 0, int threads = 0,
                          const Hooks& hooks = {}) const;

  /// Throws InputError if writing `output` would replace a file that this was made from, or one of `others`.
  void require_spare_output(const std::filesystem::path& output, std::vector<std::string> others = {}) const;
  /// Writes the vectors, or those for recommending, atomically. It never overwrites such a file.
  Exported export_to(const std::filesystem::path& path, const ExportOptions& options = {},
                     const Hooks& hooks = {}) const;
  using UseVectors = std::function<void(const VectorSource&, const ExportDetails&)>;
  /// Shows `use` those for recommending by `relation`, which may be empty.
  void use_vectors_for_recommending(const std::string& relation, const UseVectors& use, const Hooks& hooks = {}) const;
  /// Writes a new run into `folder`, which must be absent or empty. Throws InputError for vectors alone.
  void save(const std::filesystem::path& folder, const Hooks& hooks = {}) const;

 private:
  struct Kept;
  struct KeptOfNodes;
  struct KeptOfRows;
  friend class Lister;

  explicit Answerer(std::shared_ptr<const AnswerSource> source);
  Kinds recorded_kinds() const;
  LabelTask label_task(const Labels& labels, const std::string& kind, std::size_t least, const Hooks& hooks) const;
  const Recommender& recommender(const Hooks& hooks) const;
  const KindSearches& searches() const;
  NeighbourSearch search_for(std::span<const NodeId> rows, const SimilarOptions& options, const Allowed& allowed,
                             ThreadPool& pool, const Hooks& hooks) const;
  static void require_nodes(std::span<const NodeId> nodes, std::size_t count);

  std::shared_ptr<const AnswerSource> source_;
  std::shared_ptr<const Graph> given_graph_;
  std::function<Ranking()> given_ranking_;
  std::shared_ptr<const Kept> kept_;
  std::shared_ptr<const KeptOfNodes> kept_of_nodes_;
  std::shared_ptr<const KeptOfRows> kept_of_rows_;
};

}  // namespace rwne
