#include "rwne/query/lister.h"
#include "rwne/search/scan.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The kind of those who ask, if the options say.
std::optional<KindId> kind_implied_by(const ListOptions& options, const Answerer& answerer, const Hooks& hooks) {
  if (options.relation.empty() && !options.reverse && !options.next && !options.together) return std::nullopt;
  if (!answerer.graph_kinds(hooks).exist()) return std::nullopt;
  const KindPair ends = answerer.kinds_joined_by(options.relation);
  return options.reverse || (options.together && options.like.empty()) ? ends.target : ends.source;
}

}  // namespace

KindPair Answerer::kinds_joined_by(const std::string& relation, const Hooks& hooks) const {
  const TypedGraph* typed = recommender(hooks).typed_graph();
  const RelationId number = relation.empty() ? 0 : relation_named(relations(), relation);
  return typed != nullptr ? typed->kinds_of(way_of(number)) : graph_kinds().main_link();
}

std::string Answerer::kind_that_asks(std::string_view node, const std::string& kind, const ListOptions& options,
                                     const Hooks& hooks) const {
  const std::optional<KindId> implied = kind.empty() ? kind_implied_by(options, *this, hooks) : std::nullopt;
  if (!implied) return kind;
  const Kinds& all = graph_kinds();
  return all.names[all.of[node_called(node, graph_nodes(), all, implied)]];
}

std::vector<NodeId> Answerer::nodes_to_recommend_for(const std::string& kind, const Hooks& hooks,
                                                     const ListOptions& options) const {
  const Kinds& all = graph_kinds(hooks);
  if (!kind.empty()) return all.members(all.named(kind));
  const std::optional<KindId> implied = kind_implied_by(options, *this, hooks);
  return implied ? all.members(*implied) : all_rows(graph_nodes(hooks).size());
}

std::vector<float> Answerer::score(std::span<const ScoredPair> pairs, int threads, const Hooks& hooks) const {
  const Kinds& kinds = graph_kinds(hooks);
  using Question = std::pair<std::string, KindId>;  // A relation, and the kind of the targets.
  const auto question_of = [&](const ScoredPair& pair) { return Question(pair.relation, kinds.kind_of(pair.target)); };
  std::map<Question, EndsByNode> questions;
  for (const ScoredPair& pair : pairs) {
    require_nodes(std::array{pair.source, pair.target}, graph_nodes().size());
    questions[question_of(pair)][pair.source].push_back(pair.target);
  }
  std::map<std::tuple<Question, NodeId, NodeId>, float> scores;
  for (auto& entry : questions) {
    std::vector<NodeId> sources;
    for (auto& [source, targets] : entry.second) {
      sources.push_back(source);
      std::ranges::sort(targets);
    }
    const auto& [relation, kind] = entry.first;
    const ListOptions options{
        .top = pairs.size(), .threads = threads, .among = kinds.exist() ? kinds.names[kind] : "", .relation = relation};
    Lister lister(*this, options, hooks);
    lister.take_only(entry.second);
    lister.list_for(sources, [&](NodeId source, const Recommendations& list) {
      for (const auto [target, score] : list.answers) scores[{entry.first, source, target}] = score;
    });
  }
  std::vector<float> in_order;
  for (const ScoredPair& pair : pairs) in_order.push_back(scores.at({question_of(pair), pair.source, pair.target}));
  return in_order;
}

void Answerer::recommend(std::span<const NodeId> nodes, const ListOptions& options, const AnswerSink& sink,
                         const Hooks& hooks) const {
  recommend_with_reasons(
      nodes, options, [&](NodeId node, const Recommendations& list) { sink(node, list.answers); }, hooks);
}

void Answerer::recommend_with_reasons(std::span<const NodeId> nodes, const ListOptions& options,
                                      const RecommendationSink& sink, const Hooks& hooks) const {
  Lister(*this, options, hooks).list_for(nodes, sink);
}

Recommendations Answerer::recommend_like(std::span<const std::string> like, const ListOptions& options,
                                         const Hooks& hooks) const {
  ListOptions with_items = options;
  with_items.like.insert(with_items.like.end(), like.begin(), like.end());
  return Lister(*this, with_items, hooks).list_for_visitor();
}

}  // namespace rwne
