#include "rwne/run/fit_order.h"

#include <cmath>

#include "rwne/graph/changes/holdout.h"
#include "rwne/recommend/fit_weights.h"
#include "rwne/recommend/recommender.h"
#include "rwne/run/train_order.h"
#include "rwne/support/random.h"
#include "rwne/support/sorted.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr double kMostRowsAside = 0.15;
constexpr std::size_t kMostBaskets = 6000;
constexpr std::size_t kLeastQueriesOfOrder = 30;

// Each known source's first basket from `start` on.
std::vector<OrderedRows> first_baskets_from(OrderedRows order, double start) {
  std::vector<OrderedRows> firsts;
  for (const OrderedRows own : by_source(order)) {
    const auto later = std::ranges::lower_bound(own, start, {}, &OrderedRow::time);
    if (later != own.begin() && later != own.end()) firsts.push_back(by_basket({later, own.end()})[0]);
  }
  return firsts;
}

// The start of the newest period in which enough sources came back, and their baskets. Those are none without times.
std::pair<double, std::vector<OrderedRows>> newest_baskets(const Graph& graph) {
  for (const auto& [share, least] :
       {std::pair(0.1, 10 * kLeastQueriesOfOrder), std::pair(0.25, 2 * kLeastQueriesOfOrder)}) {
    const std::optional<double> start = start_of_newest(graph.history, share);
    if (!start) continue;
    std::vector<OrderedRows> baskets = first_baskets_from(graph.order, *start);
    if (baskets.size() >= least) return {*start, std::move(baskets)};
  }
  return {};
}

// What comes next for a source depends on what sells now, so with times that is fitted on the newest period, as a
// forecast. How a visit in hand goes on depends on that visit, which any last basket shows too.
struct Aside {
  Graph rest;
  Order last;
  Order forecast;  // Empty without times, or if too few sources came back.

  Aside(const Graph& graph, std::int64_t seed) : rest(graph) {
    auto [start, coming] = newest_baskets(graph);
    if (!coming.empty()) hold_out_period(rest, {start, start});
    std::vector<OrderedRows> lasts = last_baskets(rest.order, seed, false);
    lasts.resize(std::min(lasts.size() / (coming.empty() ? 1 : 3), kMostBaskets));  // No source is in both.
    last = rows_of_first(lasts, kMostRowsAside * static_cast<double>(graph.order.size()));
    remove_last_baskets(rest, last);
    std::erase_if(coming,
                  [&](OrderedRows basket) { return !span_with(last, basket[0].source, &OrderedRow::source).empty(); });
    const std::size_t step = coming.size() / kMostBaskets + 1;
    for (std::size_t i = 0; i < coming.size(); i += step)
      forecast.insert(forecast.end(), coming[i].begin(), coming[i].end());
  }

  std::vector<OrderedRows> baskets_for(OrderQuestion question) const {
    std::vector<OrderedRows> baskets = by_source(forecast);
    if (question.in_hand || question.together || baskets.empty())
      std::ranges::copy(by_source(last), std::back_inserter(baskets));
    return baskets;
  }
};

// One question that a basket answers.
struct Example {
  std::vector<NodeId> later;
  std::vector<NodeId> wanted;
};

// A visit in hand is the start of this basket, or if that has one item, the basket before it. A cart is a few of its
// items.
Example example_of(OrderQuestion question, OrderedRows basket, const Graph& rest, Random random) {
  constexpr std::size_t kMostInCart = 3;
  const NodeId source = basket[0].source;
  std::vector<NodeId> items;
  for (const OrderedRow& row : basket) {
    if (!contains(items, row.target)) items.push_back(row.target);
  }
  std::size_t given = 0;
  if (question.together) {
    for (std::size_t i = 1; i < items.size(); ++i) std::swap(items[i], items[random.below(i + 1)]);
    given = 1 + random.below(std::clamp<std::size_t>(items.size() - 1, 1, kMostInCart));
  } else if (question.in_hand && items.size() > 1) {
    given = 1 + random.below(items.size() - 1);
  }
  const auto cut = items.begin() + static_cast<std::ptrdiff_t>(given);
  Example example{{items.begin(), cut}, {cut, items.end()}};
  if (!question.again && !question.together)
    std::erase_if(example.wanted, [&](NodeId item) { return rest.has_arc(source, item); });
  if (given == 0 && rest.degree(source) == 0) example.wanted.clear();
  return example;
}

// Whatever is in most baskets would top each list, so a right answer counts the less, the more baskets have it.
void discount_popular(std::span<const Candidate> candidates, RankedQuery& query) {
  for (std::size_t i = 0; i < query.truth.size(); ++i)
    query.truth[i] *= std::exp(-candidates[i].signals[kLogBaskets] / 2);
}

// The rows that come soonest count most.
void favour_first(std::span<const Candidate> candidates, std::span<const NodeId> wanted, RankedQuery& query) {
  float total = 0;
  for (std::size_t place = 1; place <= wanted.size(); ++place) total += 1 / static_cast<float>(place);
  for (std::size_t i = 0; i < query.truth.size(); ++i) {
    const auto place = std::ranges::find(wanted, candidates[i].node) - wanted.begin() + 1;
    if (query.truth[i] > 0) query.truth[i] = 1 / (static_cast<float>(place) * total);
  }
}

std::vector<OrderQuestion> questions_for(const OrderEvidence& evidence) {
  const bool has_baskets = evidence.sequences.has_baskets();
  std::vector<OrderQuestion> questions{{}, {.again = true}};
  if (has_baskets || evidence.habits.has_times)
    questions.insert(questions.end(), {{.in_hand = true}, {.again = true, .in_hand = true}});
  if (has_baskets) questions.push_back({.together = true});
  return questions;
}

OrderModel trained_on(const Graph& graph, const Config& config, const Hooks& hooks) {
  const Sequences sequences(graph.order);
  return train_order(sequences, graph.names, config_for_order(config, sequences), hooks);
}

class OrderTrial {
 public:
  OrderTrial(const Graph& graph, const Config& config, const Hooks& hooks)
      : aside_(graph, config.graph.holdout_seed + 1),
        rest_(aside_.rest),
        model_(trained_on(rest_, config, hooks)),
        no_vectors_{rest_.names, Matrix(rest_.nodes(), 1)},
        recommender_(KnownGraph(borrowed(rest_)), no_vectors_, hooks, config.walk.half_life),
        evidence_(Sequences(rest_.order), recommender_.graph(), model_) {
    recommender_.fill(stock_);
  }

  const OrderEvidence& evidence() const { return evidence_; }

  std::vector<RankedQuery> queries_of(OrderQuestion question, ThreadPool& pool) const {
    const std::vector<OrderedRows> baskets = aside_.baskets_for(question);
    std::vector<RankedQuery> queries(baskets.size());
    pool.for_each(baskets.size(), [&](std::size_t i) {
      const Example example = example_of(question, baskets[i], rest_, Random(1, Stream::kQuery).fork(i));
      if (example.wanted.empty()) return;
      const TrailAsker asker{question, baskets[i][0].source, example.later, baskets[i][0].time};
      recommender_.for_trail(asker, evidence_, 0, stock_, [&](std::size_t /*query*/, const Offer& offer) {
        queries[i] = query_from(offer.candidates, example.wanted);
        if (question.in_hand) favour_first(offer.candidates, example.wanted, queries[i]);
        if (question.together) discount_popular(offer.candidates, queries[i]);
      });
    });
    std::erase_if(queries, [](const RankedQuery& query) { return query.truth.empty(); });
    return queries;
  }

 private:
  Aside aside_;
  const Graph& rest_;
  OrderModel model_;
  Vectors no_vectors_;
  Recommender recommender_;
  OrderEvidence evidence_;
  Stock stock_;
};

Ranking ranking_of_order(const Graph& graph, const Config& config, const Hooks& hooks) {
  constexpr double kPull = 10;  // A small log has few baskets for this many weights.
  const OrderTrial trial(graph, config, hooks);
  ThreadPool pool(config.thread_count());
  Ranking ranking;
  for (const OrderQuestion question : questions_for(trial.evidence())) {
    hooks.show("fitting the ranking " + question.name(), 0, 1);
    const std::vector<RankedQuery> queries = trial.queries_of(question, pool);
    if (queries.size() < kLeastQueriesOfOrder) continue;
    WayWeights& weights = ranking.ways.emplace_back(WayWeights{question.name()});
    pool.for_each(2, [&](std::size_t fit) {
      (fit == 0 ? weights.all : weights.without_vectors) =
          fit_weights(queries, fit == 0 ? 0U : kOfVectors, usual_weights(question), kPull);
    });
  }
  return ranking;
}

}  // namespace

OrderModel fit_order(const Graph& graph, const Config& config, const Hooks& hooks, std::optional<Ranking> ranking) {
  constexpr std::size_t kLeastRows = 300;
  if (graph.order.size() < kLeastRows) {
    return {{},
            {},
            {kUsualWeights, fmt::format("the run has {} rows in order, and learning from them takes {}",
                                        graph.order.size(), kLeastRows)}};
  }
  hooks.warn(
      fmt::format("learning what follows what, which trains {} on the order of the rows", ranking ? "once" : "twice"));
  if (!ranking) ranking = ranking_of_order(graph, config, hooks);
  OrderModel model = trained_on(graph, config, hooks);
  model.ranking = std::move(*ranking);
  return model;
}

}  // namespace rwne
