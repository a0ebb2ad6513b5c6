
#include "rwne/query/answerer.h"
#include "rwne/search/scan.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::vector<NodeId> items_called(std::span<const std::string> like, const Names& names, const Kinds& kinds,
                                 const Hooks& hooks) {
  const KindId likeliest_kind = kinds.main_link().target;
  std::vector<NodeId> items;
  std::vector<std::string> unknown;
  for (const std::string& name : like) {
    if (!nodes_called(name, names, kinds).empty()) {
      items.push_back(node_called(name, names, kinds, likeliest_kind));
    } else if (!name.empty()) {
      unknown.push_back(name);
    }
  }
  if (!unknown.empty()) {
    hooks.warn(fmt::format("{} of the visitor's {} items name no node, such as {}, and are left out", unknown.size(),
                           items.size() + unknown.size(), quote(unknown[0])));
  }
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
  return items;
}

// What is recommended to a visitor with these items, unless the caller says.
KindId kind_like(std::span<const NodeId> items, const Kinds& kinds) {
  if (!kinds.exist()) return 0;
  const KindId target = kinds.main_link().target;
  const auto is_target = [&](NodeId item) { return kinds.of[item] == target; };
  return items.empty() || std::ranges::any_of(items, is_target) ? target : kinds.of[items[0]];
}

}  // namespace

// Makes the lists of one call.
class Answerer::Lister {
 public:
  Lister(const Answerer& answerer, const ListOptions& options, const Hooks& hooks)
      : answerer_(answerer),
        recommender_(answerer.recommender(hooks)),
        options_(options),
        hooks_(hooks),
        usual_(usual_weights(recommender_.has_times())),
        fitted_(usual_) {
    if (!options.among.empty()) stock_.among = kinds().named(options.among);
    stock_.allowed = nodes_that_pass(options.filter, recommender_.names(), kinds(), answerer, hooks);
    stock_.again = options.again;
    if (!options.relation.empty()) stock_.relation = relation_named(recommender_.relations(), options.relation);
    stock_.reverse = options.reverse;
    stock_.wants_nearest_vectors = options.order == ListOrder::kRanking;
    recommender_.fill(stock_);
  }

  void list_for(std::span<const NodeId> nodes, const RecommendationSink& sink) {
    require_nodes(nodes, recommender_.names().size());
    if (options_.order == ListOrder::kMostPopular || options_.order == ListOrder::kPopularLastWeek) {
      for (const NodeId node : nodes) sink(node, popular_for(node, options_.order == ListOrder::kPopularLastWeek));
      return;
    }
    const auto is_fitted_for = [&](NodeId node) {
      return recommender_.way_for(node, stock_) != kNoWay ||
             is_fitted(kinds().kind_of(node), recommender_.offered_kind(node, stock_.among));
    };
    take_weights(nodes.empty() || std::ranges::count_if(nodes, is_fitted_for) > 0);  // It may refuse any of them.
    ThreadPool pool(threads_for(nodes.size(), options_.threads));
    if (stock_.given == nullptr) recommender_.speed_up(stock_, nodes, pool, hooks_);
    const auto answer = [&](std::span<const NodeId> some) {
      std::vector<Recommendations> lists(some.size());
      recommender_.for_candidates(
          some, stock_.given == nullptr ? options_.top : 0, stock_, [&](std::size_t query, const Offer& offer) {
            lists[query] = best_of(offer, is_fitted_for(some[query]) ? weights_for(offer.way, true) : usual_);
          });
      return lists;
    };
    const auto show = [&](std::size_t done) { hooks_.show("recommending", done, nodes.size()); };
    const std::size_t batch = std::ranges::max(stock_.searches, {}, &NeighbourSearch::good_batch).good_batch();
    answer_in_rounds(nodes, answer, sink, pool, show, batch);
  }

  /// From now on each node's list holds these candidates, and no others.
  void take_only(const EndsByNode& candidates) { stock_.given = &candidates; }

  Recommendations list_for_visitor(std::span<const std::string> like) {
    const std::vector<NodeId> items = items_called(like, recommender_.names(), kinds(), hooks_);
    const TypedGraph* typed = recommender_.typed_graph();
    KindId kind = stock_.among.value_or(kind_like(items, kinds()));
    if (typed != nullptr && stock_.relation) kind = recommender_.offered_kind(kNoNode, stock_);
    if (typed != nullptr && !stock_.relation && !kinds().are_linked_tables()) {
      const KindPair ends = typed->kinds_of(way_of(0));
      typed->usual_relation(ends.source, ends.target);  // It asks if there are several.
    }
    stock_.among = kind;
    if (items.empty()) {
      hooks_.warn(fmt::format("nothing is known of the visitor, so these are {}",
                              recommender_.has_times() ? "what is popular now, in the last week" : "the most popular"));
      return popular_for(kNoNode, true);
    }
    take_weights(stock_.relation || is_fitted(recommender_.offered_kind(items[0], std::nullopt), kind));
    Recommendations list;
    recommender_.for_visitor(items, options_.top, stock_, [&](std::size_t /*query*/, const Offer& offer) {
      list = best_of(offer, weights_for(offer.way, false));
    });
    return list;
  }

 private:
  const Kinds& kinds() const { return recommender_.kinds(); }

  // The weights are fitted on the edges of the graph's own table, and say nothing of other pairs of kinds.
  bool is_fitted(KindId asking, KindId offered) const {
    return answerer_.given_ranking_ || !kinds().exist() || kinds().main_link().joins(asking, offered);
  }

  void take_weights(bool needs_ranking) {
    if (needs_ranking) ranking_ = &answerer_.ranking(hooks_);
    if (needs_ranking) fitted_ = ranking_->weights_for(recommender_.has_times());
    if (options_.order == ListOrder::kRankingWithoutVectors) {
      const std::optional<Signals>& control = answerer_.ranking(hooks_).without_vectors;
      if (!control) throw InputError("this ranking has no weights for ranking without the vectors");
      fitted_ = *control;
    }
    stock_.wants_further_signals =
        recommender_.has_times() || recommender_.typed_graph() != nullptr || uses_any(kFurther, fitted_);
  }

  // W predicts only for a node that it was trained with.
  Signals weights_for(Way way, bool is_known_node) const {
    if (way == kNoWay) return fitted_;
    return ranking_->weights_for(recommender_.has_times(), recommender_.relations()[relation_of(way)].name,
                                 is_against(way), is_known_node && options_.order == ListOrder::kRanking);
  }

  std::vector<NamedStep> named(NodeId from, std::span<const Step> walk) const {
    std::vector<NamedStep> steps;
    for (const auto [way, to] : walk) {
      const std::string& name = recommender_.relations()[relation_of(way)].name;
      steps.push_back(is_against(way) ? NamedStep{to, name, from, true} : NamedStep{from, name, to, false});
      from = to;
    }
    return steps;
  }

  Recommendations popular_for(NodeId node, bool of_last_week) const {
    Recommendations list{recommender_.most_popular(node, options_.top, stock_, of_last_week), {}, true};
    if (options_.why) list.because.resize(list.answers.size());
    return list;
  }

  Recommendations best_of(const Offer& offer, const Signals& weights) const {
    const std::vector<Candidate>& candidates = offer.candidates;
    std::vector<Answer> ranked(candidates.size());
    for (std::size_t i = 0; i < ranked.size(); ++i) ranked[i] = {candidates[i].node, candidates[i].score(weights)};
    keep_best(ranked, options_.top);
    Recommendations list{{ranked.begin(), ranked.end()}};
    for (std::size_t i = 0; options_.why && i < ranked.size(); ++i) {
      const Candidate& candidate = *std::ranges::lower_bound(candidates, ranked[i].other, {}, &Candidate::node);
      list.because.push_back(offer.reasons_for(candidate, weights));
      if (offer.way != kNoWay && (stock_.relation || !kinds().are_linked_tables()))
        list.paths.push_back(named(offer.walk_start, offer.walk_to(candidate.node)));
    }
    return list;
  }

  const Answerer& answerer_;
  const Recommender& recommender_;
  const ListOptions& options_;
  const Hooks& hooks_;
  const Ranking* ranking_ = nullptr;
  Signals usual_;
  Signals fitted_;
  Stock stock_;
};

KindPair Answerer::kinds_joined_by(const std::string& relation, const Hooks& hooks) const {
  const TypedGraph* typed = recommender(hooks).typed_graph();
  const RelationId number = relation.empty() ? 0 : relation_named(relations(), relation);
  return typed != nullptr ? typed->kinds_of(way_of(number)) : graph_kinds().main_link();
}

std::string Answerer::kind_that_asks(std::string_view node, const std::string& kind, const ListOptions& options,
                                     const Hooks& hooks) const {
  if (!kind.empty() || (options.relation.empty() && !options.reverse) || !graph_kinds(hooks).exist()) return kind;
  const KindPair ends = kinds_joined_by(options.relation);
  const Kinds& all = graph_kinds();
  return all.names[all.of[node_called(node, graph_nodes(), all, options.reverse ? ends.target : ends.source)]];
}

std::vector<NodeId> Answerer::nodes_to_recommend_for(const std::string& kind, const Hooks& hooks,
                                                     const ListOptions& options) const {
  const Kinds& all = graph_kinds(hooks);
  if (!kind.empty()) return all.members(all.named(kind));
  std::vector<NodeId> nodes = all_rows(graph_nodes(hooks).size());
  if (!all.exist() || (options.relation.empty() && !options.reverse)) return nodes;
  const KindPair ends = kinds_joined_by(options.relation);
  std::erase_if(nodes, [&](NodeId node) { return all.of[node] != (options.reverse ? ends.target : ends.source); });
  return nodes;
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
  return Lister(*this, options, hooks).list_for_visitor(like);
}

}  // namespace rwne
