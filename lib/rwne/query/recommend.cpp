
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
      return is_fitted(kinds().kind_of(node), recommender_.offered_kind(node, stock_.among));
    };
    take_weights(nodes.empty() || std::ranges::any_of(nodes, is_fitted_for));
    ThreadPool pool(threads_for(nodes.size(), options_.threads));
    recommender_.speed_up(stock_, nodes, pool, hooks_);
    const auto answer = [&](std::span<const NodeId> some) {
      std::vector<Recommendations> lists(some.size());
      recommender_.for_candidates(some, options_.top, stock_, [&](std::size_t query, const Offer& offer) {
        lists[query] = best_of(offer, is_fitted_for(some[query]) ? fitted_ : usual_);
      });
      return lists;
    };
    const auto show = [&](std::size_t done) { hooks_.show("recommending", done, nodes.size()); };
    const std::size_t batch = std::ranges::max(stock_.searches, {}, &NeighbourSearch::good_batch).good_batch();
    answer_in_rounds(nodes, answer, sink, pool, show, batch);
  }

  Recommendations list_for_visitor(std::span<const std::string> like) {
    const std::vector<NodeId> items = items_called(like, recommender_.names(), kinds(), hooks_);
    const KindId kind = stock_.among.value_or(kind_like(items, kinds()));
    stock_.among = kind;
    if (items.empty()) {
      hooks_.warn(fmt::format("nothing is known of the visitor, so these are {}",
                              recommender_.has_times() ? "what is popular now, in the last week" : "the most popular"));
      return popular_for(kNoNode, true);
    }
    take_weights(is_fitted(recommender_.offered_kind(items[0], {}), kind));
    Recommendations list;
    recommender_.for_visitor(items, options_.top, stock_,
                             [&](std::size_t /*query*/, const Offer& offer) { list = best_of(offer, fitted_); });
    return list;
  }

 private:
  const Kinds& kinds() const { return recommender_.kinds(); }

  // The weights are fitted on the edges of the graph's own table, and say nothing of other pairs of kinds.
  bool is_fitted(KindId asking, KindId offered) const {
    return answerer_.given_ranking_ || !kinds().exist() || kinds().main_link().joins(asking, offered);
  }

  void take_weights(bool needs_ranking) {
    if (needs_ranking) fitted_ = answerer_.ranking(hooks_).weights_for(recommender_.has_times());
    if (options_.order == ListOrder::kRankingWithoutVectors) {
      const std::optional<Signals>& control = answerer_.ranking(hooks_).without_vectors;
      if (!control) throw InputError("this ranking has no weights for ranking without the vectors");
      fitted_ = *control;
    }
    stock_.wants_further_signals = recommender_.has_times() || uses_any(kFurther, fitted_);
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
    }
    return list;
  }

  const Answerer& answerer_;
  const Recommender& recommender_;
  const ListOptions& options_;
  const Hooks& hooks_;
  Signals usual_;
  Signals fitted_;
  Stock stock_;
};

std::vector<NodeId> Answerer::nodes_to_recommend_for(const std::string& kind, const Hooks& hooks) const {
  const Kinds& all = graph_kinds(hooks);
  return kind.empty() ? all_rows(graph_nodes(hooks).size()) : all.members(all.named(kind));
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
