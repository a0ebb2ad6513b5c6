// What the Answerer is made of. Each question is in the file of its name.

#include "rwne/query/answerer.h"

#include "rwne/query/answer_source.h"
#include "rwne/query/kind_searches.h"
#include "rwne/run/fit_ranking.h"
#include "rwne/store/spare_output.h"
#include "rwne/support/lazy.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::shared_ptr<const AnswerSource> source_at(const std::filesystem::path& path, Holding holding, const Hooks& hooks) {
  return std::filesystem::is_directory(path) ? source_of_run(path, holding, hooks) : source_of_file(path, hooks);
}

AnswerSink copy_into(std::vector<Answer>& list) {
  return [&list](NodeId /*query*/, std::span<const Answer> answers) { list.assign(answers.begin(), answers.end()); };
}

// A file of edges lacks the nodes that have none, and they are still to be offered.
void add_lone_nodes(const AnswerSource& source, Graph& graph) {
  if (source.lone().empty()) return;
  const Kinds kinds = source.recorded_kinds();
  for (const NodeId row : source.lone()) {
    const std::string_view name = source.vectors().names[row];
    const std::optional<KindId> kind = kinds.exist() ? graph.kinds.find(kinds.names[kinds.of[row]]) : std::nullopt;
    if (graph.names.find(name) || (graph.kinds.exist() && !kind)) continue;
    graph.lone.push_back(graph.add_node(name, kind));
  }
}

NodeId node_of_kind(std::string_view text, const Names& names, const Kinds& kinds, const std::string& name_of_kind) {
  const KindId kind = kinds.named(name_of_kind);
  const NodeId node = node_called(text, names, kinds, kind);
  if (kinds.of[node] == kind) return node;
  throw UnknownNode("{} is of the kind {}, not {}", quote(names[node]), quote(kinds.names[kinds.of[node]]),
                    quote(kinds.names[kind]));
}

NodeId node_to_recommend_for(std::string_view text, const Names& names, const Kinds& kinds, const std::string& kind) {
  return kind.empty() ? node_called(text, names, kinds, kinds.main_link().source)
                      : node_of_kind(text, names, kinds, kind);
}

}  // namespace

struct Answerer::Kept {
  Lazy<std::unique_ptr<const Recommender>> recommender;
  Lazy<Ranking> ranking;
  Lazy<std::unique_ptr<const OrderEvidence>> order;
  Lazy<std::unique_ptr<const OrderEvidence>> whole_sources;  // Each as one basket.
  Lazy<bool> has_baskets;
};

struct Answerer::KeptOfNodes {
  Catalogue given_tables;
  Lazy<Catalogue> catalogue;
  RecentConditions recent_conditions;
};

struct Answerer::KeptOfRows {
  Lazy<Kinds> kinds;
  Lazy<KindSearches> searches;
};

Answerer::Answerer(std::shared_ptr<const AnswerSource> source)
    : source_(std::move(source)),
      kept_(std::make_shared<const Kept>()),
      kept_of_nodes_(std::make_shared<const KeptOfNodes>()),
      kept_of_rows_(std::make_shared<const KeptOfRows>()) {}

Answerer::Answerer(const std::filesystem::path& path, const Hooks& hooks)
    : Answerer(source_at(path, Holding::kMapped, hooks)) {}

Answerer Answerer::in_memory(const std::filesystem::path& path, const Hooks& hooks) {
  return Answerer(source_at(path, Holding::kCopied, hooks));
}

Answerer Answerer::train(Dataset dataset, const Config& config, const Hooks& hooks) {
  return Answerer(source_by_training(std::move(dataset), config, hooks));
}

Answerer Answerer::borrowing(const Vectors& vectors) { return Answerer(source_of_vectors(borrowed(vectors))); }

Answerer Answerer::with_graph(std::shared_ptr<const Graph> graph) const {
  Answerer changed = *this;
  changed.given_graph_ = std::move(graph);
  changed.kept_ = std::make_shared<const Kept>();
  return changed;
}

Answerer Answerer::with_graph_file(const std::string& path, const Hooks& hooks) const {
  return with_graph_file(path, config().graph, hooks);
}

Answerer Answerer::with_graph_file(const std::string& path, const Config::Graph& options, const Hooks& hooks) const {
  Config reading = config();
  reading.graph = options;
  if (!path.empty()) reading.graph.path = path;
  if (!path.empty() && options.format == "mat") reading.graph.format = "auto";
  reading.graph.hold_nothing_out();
  reading.graph.labels.clear();
  reading.graph.nodes.clear();
  reading.graph.set_feature_files({});
  Dataset dataset = load_dataset(reading);
  for (const std::string& warning : warnings_of(dataset)) hooks.say("warning: " + warning);
  Graph graph = std::move(dataset.graph);
  add_lone_nodes(*source_, graph);
  return with_graph(std::make_shared<const Graph>(std::move(graph)));
}

Answerer Answerer::with_weights(std::function<Signals()> weights) const {
  return with_ranking([weights = std::move(weights)] { return Ranking{weights(), ""}; });
}

Answerer Answerer::with_ranking(std::function<Ranking()> ranking) const {
  Answerer changed = with_graph(given_graph_);
  changed.given_ranking_ = std::move(ranking);
  return changed;
}

Answerer Answerer::with_node_tables(const std::vector<std::string>& paths, InputFiles files, const Hooks& hooks) const {
  if (paths.empty()) return *this;
  const auto kept = std::make_shared<KeptOfNodes>();
  kept->given_tables = given_graph_ ? load_catalogue(paths, given_graph_->names, given_graph_->kinds, files)
                                    : load_catalogue(paths, vectors().names, kinds(), files);
  for (const NodeTable& table : kept->given_tables) {
    for (const std::string& warning : table.warnings) hooks.warn(warning);
  }
  kept->given_tables = replacing(std::move(kept->given_tables), kept_of_nodes_->given_tables, vectors().names, kinds());
  Answerer changed = *this;
  changed.kept_of_nodes_ = kept;
  return changed;
}

const Vectors& Answerer::vectors() const { return source_->vectors(); }

const Config& Answerer::config() const { return source_->config(); }

const RunFolder* Answerer::run() const { return source_->run(); }

bool Answerer::is_run() const { return source_->is_run(); }

Kinds Answerer::recorded_kinds() const { return source_->recorded_kinds(); }

const Kinds& Answerer::kinds() const {
  return kept_of_rows_->kinds.get([&] { return source_->kinds(); });
}

const KindSearches& Answerer::searches() const {
  return kept_of_rows_->searches.get([&] { return KindSearches(*source_, kinds()); });
}

void Answerer::open_indexes(const Hooks& hooks) const {
  for (std::size_t number = 0; number < searches().count(); ++number) {
    const auto kind = static_cast<KindId>(number);
    if (searches().exact(kind).among().size() >= kLeastIndexedRows) searches().indexed(kind, 0, hooks);
  }
}

NodeId Answerer::row_of(std::string_view node, const std::string& kind) const {
  const std::optional<NodeId> row = vectors().find(node);  // It spares reading the kinds of all nodes.
  if (row && kind.empty()) return *row;
  return kind.empty() ? node_called(node, vectors().names, kinds())
                      : node_of_kind(node, vectors().names, kinds(), kind);
}

NodeId Answerer::graph_node(std::string_view node, const std::string& kind, const Hooks& hooks) const {
  return node_to_recommend_for(node, graph_nodes(hooks), graph_kinds(hooks), kind);
}

NodeId Answerer::row_to_recommend_for(std::string_view node, const std::string& kind) const {
  return node_to_recommend_for(node, vectors().names, kinds(), kind);
}

const Catalogue& Answerer::catalogue() const {
  return kept_of_nodes_->catalogue.get([&] {
    const Catalogue& given = kept_of_nodes_->given_tables;
    return given.empty() ? source_->catalogue() : replacing(given, source_->catalogue(), vectors().names, kinds());
  });
}

Titles Answerer::titles(const std::string& chosen) const { return {catalogue(), chosen}; }

const RecentConditions& Answerer::recent_conditions() const { return kept_of_nodes_->recent_conditions; }

void Answerer::require_no_copy_of(const Labels& labels) const { source_->require_no_copy_of(labels); }

std::vector<NodeId> Answerer::rows_of_kind(const std::string& kind) const { return source_->rows_of_kind(kind); }

std::vector<NodeId> Answerer::rows_among(const std::string& kind) const {
  return kind == "all" && !kinds().find(kind) ? all_rows(vectors().names.size()) : rows_of_kind(kind);
}

std::optional<Labels> Answerer::labels(const Config& config, const Hooks& hooks) const {
  std::optional<Labels> found = source_->labels(config, hooks);
  const bool graph_may_hold_them = config.graph.path.ends_with(".mat") && path_exists(config.graph.path);
  if (found || !graph_may_hold_them) return found;
  Config reading = config;
  reading.graph.labels = config.graph.path;
  return load_labels(reading, vectors().names, recorded_kinds());
}

Dataset Answerer::dataset(const Hooks& hooks) const { return source_->dataset(hooks); }

std::vector<Answer> Answerer::similar(std::string_view node, const SimilarOptions& options, const Hooks& hooks) const {
  std::vector<Answer> list;
  similar(std::array{row_of(node)}, options, copy_into(list), hooks);
  return list;
}

std::vector<Answer> Answerer::recommend(std::string_view node, const ListOptions& options, const Hooks& hooks) const {
  std::vector<Answer> list;
  recommend(std::array{graph_node(node, kind_that_asks(node, "", options, hooks), hooks)}, options, copy_into(list),
            hooks);
  return list;
}

const Recommender& Answerer::recommender(const Hooks& hooks) const {
  return *kept_->recommender.get([&] {
    KnownGraph graph = given_graph_ ? KnownGraph(given_graph_) : source_->whole_graph(hooks);
    return std::make_unique<const Recommender>(std::move(graph), vectors(), hooks, config().walk.half_life);
  });
}

const Ranking& Answerer::ranking(const Hooks& hooks) const {
  return kept_->ranking.get([&] {
    if (given_ranking_) return given_ranking_();
    Ranking found = source_->ranking(hooks);
    mention_usual_weights(found, hooks);
    return found;
  });
}

const OrderEvidence& Answerer::order(bool for_together, const Hooks& hooks) const {
  const KnownGraph& graph = recommender(hooks).graph();
  if (for_together && !kept_->has_baskets.get([&] { return Sequences(graph.order).has_baskets(); })) {
    return *kept_->whole_sources.get([&] {
      static const OrderModel kNone;
      return std::make_unique<const OrderEvidence>(Sequences(one_basket_each(graph.arcs, graph.kinds)), graph, kNone);
    });
  }
  return *kept_->order.get([&] {
    if (graph.order.empty())
      throw InputError("the rows have no order, so nothing is known to come next; train with --time or --position");
    const OrderModel& model = source_->order_model(hooks);
    mention_usual_weights(model.ranking, hooks);
    return std::make_unique<const OrderEvidence>(Sequences(graph.order), graph, model);
  });
}

void Answerer::require_spare_output(const std::filesystem::path& output, std::vector<std::string> others) const {
  std::ranges::move(source_->inputs(), std::back_inserter(others));
  for (const NodeTable& table : kept_of_nodes_->given_tables) others.push_back(table.file);
  rwne::require_spare_output(output, std::move(others));
}

void Answerer::save(const std::filesystem::path& folder, const Hooks& hooks) const { source_->save(folder, hooks); }

void Answerer::require_nodes(std::span<const NodeId> nodes, std::size_t count) {
  for (const NodeId node : nodes) {
    if (node >= count) throw UnknownNode("there is no node number {}; the {} nodes count from 0", node, count);
  }
}

}  // namespace rwne
