#include "rwne/query/lister.h"

#include <cmath>

#include "rwne/query/kind_searches.h"
#include "rwne/run/kept_cells.h"
#include "rwne/search/scan.h"
#include "rwne/support/machine.h"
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
    hooks.warn(fmt::format("{} of the {} given items name no node, such as {}, and are left out", unknown.size(),
                           items.size() + unknown.size(), quote(unknown[0])));
  }
  return items;
}

// What is recommended to a visitor with these items, unless the caller says.
KindId kind_like(std::span<const NodeId> items, const Kinds& kinds) {
  if (!kinds.exist()) return 0;
  const KindId target = kinds.main_link().target;
  const auto is_target = [&](NodeId item) { return kinds.of[item] == target; };
  return items.empty() || std::ranges::any_of(items, is_target) ? target : kinds.of[std::ranges::min(items)];
}

void require_one_question(const ListOptions& options, const Kinds& kinds) {
  if (!options.next && !options.together) return;
  const char* flag = options.next ? "--next" : "--together";
  if (options.next && options.together) throw InputError("--next and --together are two questions; give one");
  if (options.together && options.again)
    throw InputError("--together allows what a customer has had before as it is; leave out --again");
  if (!options.relation.empty() || options.reverse)
    throw InputError("{} goes by all rows of the graph's table; leave out --relation and --reverse", flag);
  if (!options.among.empty() && kinds.named(options.among) != kinds.main_link().target)
    throw InputError("{} lists nodes of the kind {}; leave out --among", flag, kinds.names[kinds.main_link().target]);
}

std::vector<Answer> scores_of(std::span<const Candidate> candidates, const Signals& weights) {
  std::vector<Answer> scores(candidates.size());
  for (std::size_t i = 0; i < scores.size(); ++i) scores[i] = {candidates[i].node, candidates[i].score(weights)};
  return scores;
}

const Catalogue& catalogue_for(const ListOptions& options, const Answerer& answerer) {
  static const Catalogue kNone;
  return options.most_per.empty() ? kNone : answerer.catalogue();
}

}  // namespace

Lister::Lister(const Answerer& answerer, const ListOptions& options, const Hooks& hooks)
    : answerer_(answerer),
      recommender_(answerer.recommender(hooks)),
      options_(options),
      hooks_(hooks),
      variety_(options.most_per, options.diverse, catalogue_for(options, answerer), recommender_.names(),
               recommender_.vectors()),
      least_(std::min(options.top, recommender_.names().size()) * (options.diverse ? 2 : 1)),
      later_(items_called(options.like, recommender_.names(), kinds(), hooks)),
      usual_(usual_weights(recommender_.has_times())),
      fitted_(usual_) {
  require_one_question(options, kinds());
  if (!options.among.empty()) stock_.among = kinds().named(options.among);
  stock_.allowed = nodes_that_pass(options.filter, recommender_.names(), kinds(), answerer, hooks);
  stock_.again = options.again;
  if (!options.relation.empty()) stock_.relation = relation_named(recommender_.relations(), options.relation);
  stock_.reverse = options.reverse;
  stock_.wants_nearest_vectors = options.order == ListOrder::kRanking;
  recommender_.fill(stock_);
}

void Lister::list_for(std::span<const NodeId> nodes, const RecommendationSink& sink) {
  Answerer::require_nodes(nodes, recommender_.names().size());
  std::vector<NodeId> plain;
  std::ranges::copy_if(nodes, std::back_inserter(plain), [&](NodeId node) { return !asks_of_order(node); });
  if (plain.size() < nodes.size()) order_ = &answerer_.order(options_.together, hooks_);
  if (order_ == nullptr &&
      (options_.order == ListOrder::kMostPopular || options_.order == ListOrder::kPopularLastWeek)) {
    for (const NodeId node : nodes) sink(node, popular_for(node, options_.order == ListOrder::kPopularLastWeek));
    return;
  }
  if (order_ == nullptr || !plain.empty())  // It may refuse any of them.
    take_weights(nodes.empty() || std::ranges::count_if(plain, [&](NodeId node) { return is_fitted_for(node); }) > 0);
  ThreadPool pool(threads_for(nodes.size(), options_.threads));
  const bool asks_at_once = order_ == nullptr && later_.empty();
  std::map<KindId, std::size_t> askers;
  for (const NodeId node : plain) ++askers[recommender_.offered_kind(node, stock_)];
  for (const auto& [kind, count] : askers) take_index(kind, count);
  const auto answer = [&](std::span<const NodeId> some) {
    std::vector<Recommendations> lists(some.size());
    if (asks_at_once) {
      recommender_.for_candidates(
          some, stock_.given == nullptr ? least_ : 0, stock_, [&](std::size_t query, Offer& offer) {
            lists[query] = best_of(offer, is_fitted_for(some[query]) ? weights_for(offer.way, true) : usual_);
          });
    }
    for (std::size_t i = 0; i < some.size(); ++i) {
      const auto list_from = [&](std::size_t least) { return list_of(some[i], least); };
      lists[i] = filled(asks_at_once ? std::move(lists[i]) : list_from(least_), list_from);
    }
    return lists;
  };
  constexpr std::size_t kAskersAtOnce = 64;
  constexpr std::size_t kAnswersHeld = 1 << 21;
  const std::size_t held = std::max(kAnswersHeld / (least_ + 10), kAskersAtOnce * pool.threads());
  for (std::size_t first = 0; first < nodes.size(); first += held) {
    const std::span<const NodeId> some = nodes.subspan(first, std::min(held, nodes.size() - first));
    // Askers that are alike read the same parts of the graph and of the vectors, which are then still in the cache.
    const std::vector<NodeId> places = places_by_likeness(recommender_.vectors(), some, pool);
    std::vector<NodeId> in_turn(some.size());
    std::ranges::transform(places, in_turn.begin(), [&](NodeId place) { return some[place]; });
    std::vector<Recommendations> lists(some.size());
    auto place = places.begin();
    answer_in_rounds(
        in_turn, answer, [&](NodeId /*node*/, Recommendations& list) { lists[*place++] = std::move(list); }, pool,
        [&](std::size_t done) { hooks_.show("recommending", first + done, nodes.size()); }, kAskersAtOnce);
    for (std::size_t i = 0; i < some.size(); ++i) sink(some[i], lists[i]);
  }
}

Recommendations Lister::list_for_visitor() {
  const TypedGraph* typed = recommender_.typed_graph();
  const bool is_of_order = asks_of_order(kNoNode);
  KindId kind = stock_.among.value_or(kind_like(later_, kinds()));
  if (typed != nullptr && stock_.relation) kind = recommender_.offered_kind(kNoNode, stock_);
  if (typed != nullptr && !stock_.relation && !kinds().are_linked_tables() && !is_of_order) {
    const KindPair ends = typed->kinds_of(way_of(0));
    typed->usual_relation(ends.source, ends.target);  // It asks if there are several.
  }
  stock_.among = kind;
  if (later_.empty()) {
    hooks_.warn(fmt::format("nothing is known of the visitor, so these are {}",
                            recommender_.has_times() ? "what is popular now, in the last week" : "the most popular"));
    return popular_for(kNoNode, true);
  }
  if (is_of_order) {
    order_ = &answerer_.order(options_.together, hooks_);
  } else if (options_.order == ListOrder::kMostPopular) {
    return popular_for(kNoNode, false);
  } else {
    take_weights(stock_.relation || is_fitted(recommender_.offered_kind(std::ranges::min(later_), std::nullopt), kind));
    take_index(kind, 1);
  }
  const auto list_from = [&](std::size_t least) { return list_of(kNoNode, least); };
  return filled(list_from(least_), list_from);
}

// A run's own index serves one asker as it serves all. Another graph's is built only where it pays.
void Lister::take_index(KindId kind, std::size_t askers) {
  const NeighbourSearch& search = stock_.searches[kind];
  const std::size_t rows = search.among().size();
  if (options_.exact || !stock_.wants_nearest_vectors || stock_.given != nullptr || rows < kLeastIndexedRows) return;
  const bool is_own_graph =
      !answerer_.given_graph_ && recommender_.numbers_nodes_as_rows() && kinds().count() == answerer_.kinds().count();
  if (is_own_graph) {
    const KindSearches& own = answerer_.searches();
    if (is_indexed_unasked(kinds(), kind, own.exact(kind).among().size()) || search.index_pays(askers) ||
        own.has_cells(kind))
      recommender_.use_index(stock_, kind, own.cells(kind, options_.threads, hooks_));
  } else if (search.index_pays(askers)) {
    recommender_.use_new_index(stock_, kind, threads_or_all_cores(options_.threads), hooks_);
  }
}

// The weights are fitted on the edges of the graph's own table, and say nothing of other pairs of kinds.
bool Lister::is_fitted(KindId asking, KindId offered) const {
  return answerer_.given_ranking_ || !kinds().exist() || kinds().main_link().joins(asking, offered);
}

bool Lister::is_fitted_for(NodeId node) const {
  return node == kNoNode || recommender_.way_for(node, stock_) != kNoWay ||
         is_fitted(kinds().kind_of(node), recommender_.offered_kind(node, stock_.among));
}

void Lister::take_weights(bool needs_ranking) {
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
Signals Lister::weights_for(Way way, bool is_known_node) const {
  if (way == kNoWay) return fitted_;
  return ranking_->weights_for(recommender_.has_times(), recommender_.relations()[relation_of(way)].name,
                               is_against(way), is_known_node && options_.order == ListOrder::kRanking);
}

// Throws InputError for a node that can answer no question of order that is put to it.
bool Lister::asks_of_order(NodeId node) const {
  const KindPair link = kinds().exist() ? kinds().main_link() : KindPair{0, 0};
  const bool is_source = node == kNoNode || kinds().kind_of(node) == link.source;
  if (!options_.next && !options_.together) {
    const bool has_sources = link.source != link.target || recommender_.graph().facts.arcs.directed;
    const KindId wanted = stock_.among.value_or(node == kNoNode ? kind_like(later_, kinds()) : link.target);
    return options_.again && !answerer_.given_ranking_ && answerer_.knows_order() && has_sources && is_source &&
           wanted == link.target && !stock_.relation && !stock_.reverse;
  }
  const auto is_item = [&](NodeId other) { return kinds().kind_of(other) == link.target; };
  if (const auto other = std::ranges::find_if_not(later_, is_item); other != later_.end())
    throw InputError("{} is no {}, and so in no basket", quote(recommender_.names()[*other]),
                     kinds().names[link.target]);
  if (node == kNoNode || is_item(node) || (is_source && (options_.next || !options_.like.empty()))) return true;
  throw InputError("{} is no {}; name one, or give the items of a basket with --like",
                   quote(recommender_.names()[node]), kinds().names[link.target]);
}

// As on a product's page, where the product stands for a visitor who has it.
bool Lister::asks_as_item(NodeId node) const {
  if (node == kNoNode || !(options_.next || options_.together)) return false;
  const KindPair link = kinds().main_link();
  if (kinds().exist() && link.source != link.target) return kinds().of[node] == link.target;
  return options_.like.empty() && (options_.together || order_->sequences.trail_of(node).empty());
}

Recommendations Lister::by_order(NodeId node, std::size_t least) const {
  std::vector<NodeId> later = later_;
  const bool is_item = asks_as_item(node);
  if (is_item) later.insert(later.begin(), node);
  if (options_.together && later.empty()) return popular_for(node, true);
  const OrderQuestion question{options_.together, options_.again, !later.empty()};
  Signals weights{};
  if (options_.order == ListOrder::kRanking || options_.order == ListOrder::kRankingWithoutVectors) {
    weights = order_->model.weights_for(question, options_.order == ListOrder::kRanking);
  } else {
    weights[kLogBaskets] = 1;
    weights[kIsOwn] = weights[kLogTimesHad] = 1e4F;  // So popularity only settles ties among own items.
  }
  Recommendations list;
  const auto take = [&](std::size_t /*query*/, Offer& offer) {
    std::erase_if(offer.candidates, [&](const Candidate& candidate) { return candidate.node == node; });
    list = best_of(offer, weights);
  };
  recommender_.for_trail({question, is_item ? kNoNode : node, later}, *order_, least + 1, stock_, take);
  return list;
}

Recommendations Lister::list_of(NodeId node, std::size_t least) const {
  if (order_ != nullptr && asks_of_order(node)) return by_order(node, least);
  Recommendations list;
  const auto take = [&](std::size_t /*query*/, Offer& offer) {
    list = best_of(offer, is_fitted_for(node) ? weights_for(offer.way, node != kNoNode) : usual_);
  };
  later_.empty() ? recommender_.for_candidates(std::span(&node, 1), least, stock_, take)
                 : recommender_.for_items(node, later_, least, stock_, take);
  return list;
}

// A cap may pass over most of the usual candidates, so a short list is made again from more.
Recommendations Lister::filled(Recommendations list,
                               const std::function<Recommendations(std::size_t)>& list_from) const {
  constexpr std::size_t kUsualCandidates = 100;
  constexpr std::size_t kGrowth = 8;
  const auto is_short = [&] { return !options_.most_per.empty() && list.answers.size() < options_.top; };
  for (std::size_t least = least_; is_short() && least < recommender_.names().size();) {
    least = std::max(least, kUsualCandidates) * kGrowth;
    list = list_from(least);
  }
  return list;
}

Recommendations Lister::popular_for(NodeId node, bool of_last_week) const {
  const auto list_from = [&](std::size_t least) {
    constexpr std::size_t kToChooseFrom = 100;
    Recommendations list{recommender_.most_popular(node, least + (options_.diverse ? kToChooseFrom : 0) + later_.size(),
                                                   stock_, of_last_week),
                         {},
                         true};
    std::erase_if(list.answers, [&](Answer answer) { return !options_.again && contains(later_, answer.other); });
    // The lists are in order already, which their counts alone would not give among equals.
    std::vector<Answer> ranked = list.answers;
    for (std::size_t place = 0; place < ranked.size(); ++place)
      ranked[place].score = -std::log1p(static_cast<float>(place));
    variety_.choose(ranked, options_.top);
    std::vector<NodeId> chosen = nodes_in(ranked);
    std::ranges::sort(chosen);
    std::erase_if(list.answers, [&](Answer answer) { return !std::ranges::binary_search(chosen, answer.other); });
    if (options_.why) list.because.resize(list.answers.size());
    return list;
  };
  return filled(list_from(least_), list_from);
}

// The costly signals move an answer by a few places, so only those that are near the list without them get them.
void Lister::complete(Offer& offer, const Signals& weights) const {
  constexpr std::size_t kLeastSpare = 16;
  if (!offer.complete || !uses_any(kOfItsNeighbours, weights)) return;
  const bool takes_the_best = options_.most_per.empty() && !options_.diverse && stock_.given == nullptr;
  if (takes_the_best && !options_.exact && ranking_ != nullptr && ranking_->first_pass && ranking_->all == weights) {
    std::vector<Answer> finalists = scores_of(offer.candidates, *ranking_->first_pass);
    keep_best_unsorted(finalists, least_ + std::max(least_ / 2, kLeastSpare));
    std::ranges::sort(finalists, {}, &Answer::other);
    std::erase_if(offer.candidates, [&](const Candidate& candidate) {
      return !std::ranges::binary_search(finalists, candidate.node, {}, &Answer::other);
    });
  }
  offer.complete(offer.candidates);
}

Recommendations Lister::best_of(Offer& offer, const Signals& weights) const {
  complete(offer, weights);
  const std::vector<Candidate>& candidates = offer.candidates;
  std::vector<Answer> ranked = scores_of(candidates, weights);
  variety_.choose(ranked, options_.top);
  Recommendations list{{ranked.begin(), ranked.end()}};
  for (std::size_t i = 0; options_.why && i < ranked.size(); ++i) {
    const Candidate& candidate = *std::ranges::lower_bound(candidates, ranked[i].other, {}, &Candidate::node);
    list.because.push_back(offer.reasons_for(candidate, weights));
    if (offer.way != kNoWay && (stock_.relation || !kinds().are_linked_tables()))
      list.paths.push_back(named(offer.walk_start, offer.walk_to(candidate.node)));
  }
  return list;
}

std::vector<NamedStep> Lister::named(NodeId from, std::span<const Step> walk) const {
  std::vector<NamedStep> steps;
  for (const auto [way, to] : walk) {
    const std::string& name = recommender_.relations()[relation_of(way)].name;
    steps.push_back(is_against(way) ? NamedStep{to, name, from, true} : NamedStep{from, name, to, false});
    from = to;
  }
  return steps;
}

}  // namespace rwne
