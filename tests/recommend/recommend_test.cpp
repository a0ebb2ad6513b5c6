#include <cmath>
#include <numeric>
#include <set>

#include "rwne/evaluate/evaluate.h"
#include "rwne/evaluate/tasks.h"
#include "rwne/recommend/fit_weights.h"
#include "small_graphs.h"

namespace rwne {

Vectors equal_vectors(const Graph& graph) {
  Vectors vectors{graph.names, Matrix(graph.nodes(), 2)};
  for (std::size_t row = 0; row < graph.nodes(); ++row) vectors.values[row][0] = 1;
  return vectors;
}

std::vector<std::string> offered(const Graph& graph, const Vectors& vectors, const std::string& node, Signal signal,
                                 std::size_t top) {
  Signals weights{};
  weights[signal] = 1;
  const Answerer answerer =
      Answerer::borrowing(vectors).with_graph(borrowed(graph)).with_weights([&] { return weights; });
  return names_in(answerer.recommend(node, {top}), graph.names);
}

std::vector<Candidate> candidates_of(const Graph& graph, const Vectors& vectors, const std::string& node) {
  const Recommender recommender(KnownGraph(borrowed(graph)), vectors, {});
  Stock stock;
  recommender.fill(stock);
  std::vector<Candidate> candidates;
  recommender.for_candidates(std::array{graph.names.number_of(node)}, 0, stock,
                             [&](std::size_t /*query*/, Offer& offer) { candidates = offer.candidates; });
  return candidates;
}

// The vectors are in another order than the nodes, and not of length 1.
const char* const kWorkedEdges = "u a\nu b\nv a\nv c\nw b\nw c\nw d\nx b\n";
Vectors worked_vectors() {
  return vectors_of({{"d", {-3, 4}},
                     {"c", {8, 6}},
                     {"b", {0, 2}},
                     {"a", {3, 4}},
                     {"u", {5, 0}},
                     {"v", {0, 1}},
                     {"w", {1, 0}},
                     {"x", {1, 0}}});
}

TEST(Recommend, EachSignalHasItsWorkedValue) {
  const Graph graph = read_string(kWorkedEdges, {"graph.sides=true"}).graph;
  const Vectors vectors = worked_vectors();
  const std::vector<Candidate> candidates = candidates_of(graph, vectors, "u");
  ASSERT_EQ(candidates.size(), 2);
  // Three steps reach c with 1/2 · 1/2 · 1/2 + 1/2 · 1/3 · 1/3 = 13/72, and d with 4/72. The best of all is 1.
  const double share = 4.0 / 13;
  // The first steps, to a and to b, then count √2 and √3 times.
  const double damped_share = (std::sqrt(3) / 18) / (std::sqrt(2) / 8 + std::sqrt(3) / 18);
  const std::vector<double> of_c{0.8, 0.64,          (0.96 + 0.6) / 2, 0.96, std::log(3), std::pow(std::log(3), 2) / 10,
                                 0,   std::log(101), std::log(101),    1};
  const std::vector<double> of_d{-0.6,
                                 -0.36,
                                 (0.28 + 0.8) / 2,
                                 0.8,
                                 std::log(2),
                                 std::pow(std::log(2), 2) / 10,
                                 0,
                                 std::log1p(100 * share),
                                 std::log1p(100 * damped_share),
                                 std::sqrt(share)};
  EXPECT_THAT(std::span(candidates[0].signals).first(of_c.size()), Pointwise(DoubleNear(1e-5), of_c));
  EXPECT_THAT(std::span(candidates[1].signals).first(of_d.size()), Pointwise(DoubleNear(1e-5), of_d));

  const Signals weights{1, 2, 3, 4, 5, 6, 7, 8, 9, 10};
  const auto score = [&](const std::vector<double>& signals) {
    const double sum = std::inner_product(signals.begin(), signals.end(), weights.begin(), 0.0);
    return testing::FloatNear(static_cast<float>(sum), 1e-3);
  };
  std::vector<Pairs> lists;
  recommend(graph, vectors, std::array{graph.names.number_of("u")}, {10, weights}, append_to(lists));
  EXPECT_THAT(lists[0], ElementsAre(testing::Pair(graph.names.number_of("c"), score(of_c)),
                                    testing::Pair(graph.names.number_of("d"), score(of_d))));
}

TEST(Recommend, OnOneSideTwoStepsCountAndFollowTheWeights) {
  // Two steps from u reach v with 3/4 · 1/4 = 3/16, and w with 1/4 · 1/2 = 2/16.
  const Graph graph = read_string("u a 3\nu b 1\na v 1\nb w 1\n").graph;
  const Vectors vectors = equal_vectors(graph);
  const Signals of_w = candidates_of(graph, vectors, "u").at(1).signals;
  EXPECT_FLOAT_EQ(of_w[kLogTwoSteps], std::log1p(100 * 2.0F / 3));
  EXPECT_FLOAT_EQ(of_w[kRootOfSteps], std::sqrt(2.0F / 3));
}

TEST(Recommend, OffersTheReverseOfAnArcButNeitherTheNodeNorItsTargets) {
  const Graph graph = read_string("u out\nin u\nout far\nin out\n", {"graph.directed=true"}).graph;
  EXPECT_THAT(offered(graph, equal_vectors(graph), "u", kCosine, 10), ElementsAre("far", "in"));
}

TEST(Recommend, EachSourceOfCandidatesFindsWhatTheOthersMiss) {
  // 300 separate pairs come first, so they win every tie.
  std::string edges;
  for (int i = 0; i < 300; ++i) edges += fmt::format("l{0} r{0}\n", i);
  edges += "u a\na two\ntwo three\nalike other\nhub h1\nhub h2\nhub h3\n";
  for (int i = 0; i < 20; ++i) edges += fmt::format("m{0} l{0}\nm{0} r{0}\nm{0} hub\n", i);
  const Graph graph = read_string(edges).graph;
  Vectors vectors = equal_vectors(graph);
  for (const char* node : {"u", "alike"}) vectors.values[vectors.row_of(node)][1] = 1;
  EXPECT_THAT(offered(graph, vectors, "u", kLogTwoSteps, 1), ElementsAre("two"));
  EXPECT_THAT(offered(graph, vectors, "u", kLogThreeSteps, 1), ElementsAre("three"));
  EXPECT_THAT(offered(graph, vectors, "u", kCosine, 1), ElementsAre("alike"));
  EXPECT_THAT(offered(graph, vectors, "u", kLogDegree, 1), ElementsAre("hub"));
  EXPECT_EQ(offered(graph, vectors, "u", kCosine, 500).size(), 500);
  EXPECT_EQ(offered(graph, vectors, "u", kCosine, SIZE_MAX).size(), graph.nodes() - 2);
}

TEST(Recommend, OnTwoSidesTheBestOfEachSourceIsFoundAmongMany) {
  // Three steps from u lead mostly back to its own 200 items, then to "reached", and least to 200 others.
  std::string edges;
  for (int i = 0; i < 200; ++i) edges += fmt::format("u own{0} 1\nv own{0} 1000\nv minor{0} 1\n", i);
  edges += "v reached 100\nstranger alike 1\n";
  const Graph graph = read_string(edges, {"graph.sides=true"}).graph;
  Vectors vectors = equal_vectors(graph);
  for (const char* node : {"u", "alike"}) vectors.values[vectors.row_of(node)][1] = 1;
  EXPECT_THAT(offered(graph, vectors, "u", kLogThreeSteps, 1), ElementsAre("reached"));
  EXPECT_THAT(offered(graph, vectors, "u", kCosine, 1), ElementsAre("alike"));
}

TEST(Recommend, AnEdgeWithinOneSideBringsNoOfferFromIt) {
  Graph graph = read_string("u a\nv a\nv friend\nv b\n").graph;
  graph.kinds = {kUnnamedSides, {0, 1, 0, 0, 1}, false};
  EXPECT_THAT(offered(graph, equal_vectors(graph), "u", kCosine, 10), ElementsAre("b"));
}

TEST(Recommend, RecallAndNdcgHaveTheirWorkedValues) {
  // By cosine, u is offered c and then d. Of its two held-out edges, d comes second and the other is never offered.
  const Graph graph = read_string(kWorkedEdges, {"graph.sides=true"}).graph;
  const NodeId u = graph.names.number_of("u");
  const std::array held_out{Edge{u, graph.names.number_of("d")}, Edge{u, graph.names.number_of("a")}};
  const Vectors vectors = worked_vectors();
  const Answerer by_cosine =
      Answerer::borrowing(vectors).with_graph(borrowed(graph)).with_weights([] { return Signals{1}; });
  const auto [recall, ndcg] = score_recommendations(by_cosine, graph, held_out, ListOrder::kRanking, {}, {});
  EXPECT_DOUBLE_EQ(recall, 0.5);
  EXPECT_DOUBLE_EQ(ndcg, (1 / std::log2(3)) / (1 + 1 / std::log2(3)));
}

TEST(Recommend, ANodeGetsTheSameListAloneAndWithOthers) {
  const Answerer answerer = Answerer::train(shop_dataset(300), small_config({}));
  const Names& names = answerer.vectors().names;
  std::vector<Pairs> together;
  answerer.recommend(all_rows(names.size()), {10, 2}, append_to(together));
  for (NodeId node = 0; node < names.size(); ++node)
    ASSERT_EQ(pairs_of(answerer.recommend(names[node])), together[node]);
}

TEST(Ranking, IsStoredByTheNamesOfItsSignals) {
  std::set<std::string_view> names;
  for (std::size_t place = 0; place < kSignals; ++place) {
    EXPECT_EQ(kSignalTable[place].signal, place);
    EXPECT_TRUE(names.insert(kSignalTable[place].name).second);
  }
  // As a release with fewer signals, in another order, would have stored it.
  Json saved = Json::parse(R"({"weights": {"log_degree": 2, "cosine": 0.5}, "all": {"log_age": -1}})");
  Signals basic{};
  basic[kCosine] = 0.5;
  basic[kLogDegree] = 2;
  const Ranking ranking = ranking_from_json(saved).value();
  EXPECT_EQ(ranking.weights_for(false), basic);
  EXPECT_EQ(ranking.weights_for(true)[kLogAge], -1);
  EXPECT_EQ(nlohmann::json(ranking_to_json(ranking)), nlohmann::json(saved));
  saved["all"]["of_a_later_release"] = 1;
  EXPECT_FALSE(ranking_from_json(saved));
}

TEST(FitWeights, FindsTheWeightsThatMadeTheTruth) {
  const Signals planted{2, -1, 0, 1.5, -2, 0.5, 0, 1, -0.5, 3};
  Random random(1, Stream::kQuery);
  std::vector<RankedQuery> queries(2000);
  for (RankedQuery& query : queries) {
    std::vector<Candidate> candidates(8);
    std::vector<float> truth;
    for (Candidate& candidate : candidates) {
      for (float& signal : candidate.signals) signal = static_cast<float>(2 * random.unit());
      truth.push_back(std::exp(std::inner_product(planted.begin(), planted.end(), candidate.signals.begin(), 0.0F)));
    }
    const float total = std::accumulate(truth.begin(), truth.end(), 0.0F);
    for (float& share : truth) share /= total;
    query = {candidates, truth};
  }
  EXPECT_THAT(fit_weights(queries, kFurther, kUsualWeights), Pointwise(testing::FloatNear(0.03), planted));
}

TEST(FitRanking, FindsHeldOutEdgesInSpiteOfVectorsThatKnowNothing) {
  const Dataset dataset = shop_dataset(600, {"graph.holdout=0.2"});
  const Config untrained = small_config({"train.epochs=0", "model.dim=3"});
  const Answerer fitted = Answerer::train(dataset, untrained);
  const double with_usual_weights = evaluate(Answerer::borrowing(fitted.vectors()), dataset, untrained)["recall_at_20"];
  EXPECT_GT(evaluate(fitted, dataset, untrained)["recall_at_20"], 0.99) << "a customer's aisle has only 15 products";
  EXPECT_LT(with_usual_weights, 0.95);
}

TEST(FitRanking, DoesNotTrustVectorsForKnowingTheirOwnEdges) {
  // Edges are at random here, so vectors can learn them by heart, and can predict none.
  Random random(1, Stream::kGenerate);
  GraphBuilder builder;
  for (int edge = 0; edge < 3000; ++edge)
    builder.add_edge(std::to_string(edge / 10), std::to_string(random.below(300)));
  const Signals weights = fit_ranking(builder.build(), small_config({"train.epochs=100", "walk.k=1", "model.dim=64"}));
  EXPECT_NEAR(weights[kCosine], 0, 2);
}

TEST(FitRanking, EachFallbackSaysWhy) {
  const auto reason = [](const Graph& graph, const Settings& settings) {
    Listener listener;
    EXPECT_EQ(fit_ranking(graph, small_config(settings), listener.hooks), kUsualWeights);
    return listener.heard;
  };
  EXPECT_THAT(reason(ring_graph(499), {}), AllOf(HasSubstr("usual weights"), HasSubstr("499 edges")));
  EXPECT_THAT(reason(ring_graph(600), {"train.memory_limit_gb=0.01"}), HasSubstr("may use 10 MB"));
  std::string star;
  for (int leaf = 0; leaf < 600; ++leaf) star += fmt::format("hub {}\n", leaf);
  EXPECT_THAT(reason(read_string(star).graph, {}), HasSubstr("only 0 edges can be set aside"));
  Graph huge = ring_graph(600);
  huge.offsets.resize(2'000'002, huge.offsets.back());
  EXPECT_THAT(reason(huge, {}), HasSubstr("2000001 nodes"));
}

TEST(ShortWalks, AnItemThatNobodyElseHasDoesNotHideThoseThroughAHub) {
  std::string edges = "me unique\nme hub\n";
  for (int other = 0; other < 900; ++other) edges += fmt::format("c{0} hub\nc{0} wanted\n", other);
  const Graph graph = read_string(edges).graph;
  std::vector<float> strengths(graph.nodes());
  for (std::size_t node = 0; node < graph.nodes(); ++node) strengths[node] = static_cast<float>(graph.degree(node));
  ShortWalks walks(graph, strengths, true);
  walks.start_from(graph.names.number_of("me"));
  // A quarter of all walks end there, and the sample of the hub's arcs has over half of those.
  EXPECT_NEAR(walks.after_three(graph.names.number_of("wanted")).chance, 0.25 * 512 / 901, 0.002);
}

}  // namespace rwne
