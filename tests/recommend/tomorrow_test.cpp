#include <cmath>

#include "rwne/evaluate/evaluate.h"
#include "rwne/recommend/trends.h"
#include "small_graphs.h"

namespace rwne {

Answerer trained_shop() {
  return Answerer::train(shop_dataset(200), small_config({"train.epochs=30", "ranking.fit_at_end=false"}));
}

Answerer with_one_vector_for_all(const std::string& rows, const Settings& settings, Vectors& vectors) {
  const auto graph = std::make_shared<const Graph>(read_string(rows, settings, "g.csv").graph);
  vectors = {graph->names, Matrix(graph->nodes(), 1)};
  return Answerer::borrowing(vectors).with_graph(graph);
}

const char* const kOldAndNewHits =
    "customer,product,when\n"
    "a,old,2024-03-01\nb,old,2024-03-01\nc,old,2024-03-21\nd,new,2024-03-31\na,new,2024-03-26\ne,rare,2024-03-01\n"
    "e,rare,2024-03-31\n";

TEST(Tomorrow, EachTrendHasItsWorkedValue) {
  const Graph graph = read_string(kOldAndNewHits, {"graph.time=when"}, "g.csv").graph;
  const Trends trends(graph, graph.history, 40);  // A beat is ten days.
  const auto counts = [&](const char* node) {
    const Trends::Counts& of = trends.of(graph.names.number_of(node));
    return std::vector<double>{of.quick, of.trend, of.slow, of.active, of.last_week, of.age, of.idle};
  };
  const double slow = 2 * std::exp2(-0.75) + std::exp2(-0.25);
  EXPECT_THAT(counts("old"), Pointwise(DoubleNear(1e-5), {2.0 / 4096 + 1.0 / 16, 0.75, slow, 0.75, 0.0, 3.0, 1.0}));
  EXPECT_THAT(counts("rare"), Pointwise(DoubleNear(1e-5), {1.0 / 4096, 0.125, std::exp2(-0.75), 1.0, 1.0, 3.0, 0.0}));
  EXPECT_THAT(trends.latest_neighbours(graph.names.number_of("a"), 1), ElementsAre(graph.names.number_of("new")));
}

TEST(Tomorrow, AnUnknownVisitorGetsWhatIsPopularNow) {
  Vectors vectors;
  const Answerer timed = with_one_vector_for_all(kOldAndNewHits, {"graph.time=when"}, vectors);
  const Listener listener;
  const Recommendations list = timed.recommend_like(Settings{"unheard of"}, {}, listener.hooks);
  EXPECT_TRUE(list.are_only_popular);
  EXPECT_THAT(names_in(list.answers, vectors.names), ElementsAre("new", "rare", "old"));
  EXPECT_THAT(listener.heard, AllOf(HasSubstr("'unheard of'"), HasSubstr("popular now")));

  const Answerer timeless = with_one_vector_for_all(kOldAndNewHits, {}, vectors);
  EXPECT_THAT(names_in(timeless.recommend_like({}).answers, vectors.names), ElementsAre("old", "new", "rare"));
}

TEST(Tomorrow, AVisitorGetsMoreOfTheAisleThatTheirItemsAreFrom) {
  const Answerer shop = trained_shop();
  const Recommendations list = shop.recommend_like(Settings{"p2-1", "p2-5"}, {.top = 13, .why = true});
  EXPECT_THAT(names_in(list.answers, shop.graph_nodes()),
              AllOf(testing::SizeIs(13), testing::Each(AllOf(testing::StartsWith("p2-"), testing::Ne("p2-1")))));
  for (const std::vector<NodeId>& reasons : list.because)
    EXPECT_THAT(shop.graph_nodes()[reasons.at(0)], testing::AnyOf("p2-1", "p2-5"));
}

TEST(Tomorrow, TheReasonIsTheItemThatLeadsToTheAnswer) {
  const Answerer shop = trained_shop();
  const Recommendations list = shop.recommend_like(Settings{"p0-1", "p3-1"}, {.top = 20, .why = true});
  ASSERT_EQ(list.because.size(), 20);
  for (std::size_t i = 0; i < list.answers.size(); ++i) {
    const std::string aisle(shop.graph_nodes()[list.answers[i].other].substr(0, 3));
    EXPECT_EQ(shop.graph_nodes()[list.because[i].at(0)], aisle + "1");
  }
}

TEST(Tomorrow, AFilterActsBeforeTheCutAndLeavesTheScoresAlone) {
  const Answerer shop = trained_shop();
  const Settings far{"p1-0", "p1-1", "p2-0", "p2-1", "p3-0"};
  const ListOptions narrow{.top = 4, .filter = {.only = far, .exclude = {"p2-0"}}};
  const Pairs found = pairs_of(shop.recommend("c0", narrow));
  EXPECT_THAT(names_in(shop.recommend("c0", narrow), shop.graph_nodes()),
              testing::UnorderedElementsAre("p1-0", "p1-1", "p2-1", "p3-0"));
  EXPECT_THAT(found, testing::IsSubsetOf(pairs_of(shop.recommend("c0", {.top = 60}))));
  EXPECT_THAT(names_in(shop.similar("p0-0", {.top = 4, .filter = narrow.filter}), shop.graph_nodes()),
              testing::UnorderedElementsAre("p1-0", "p1-1", "p2-1", "p3-0"));
}

TEST(Tomorrow, AgainAllowsOwnItemsButNoDislikedOne) {
  Vectors vectors;
  const Answerer shop = with_one_vector_for_all("customer,product,rating\na,x,5\na,y,1\nb,x,4\nb,y,4\nb,z,5\n",
                                                {"graph.dislike_below=3"}, vectors);
  const auto offered_with = [&](const ListOptions& options) {
    return names_in(shop.recommend("a", options), vectors.names);
  };
  EXPECT_THAT(offered_with({}), ElementsAre("z"));
  EXPECT_THAT(offered_with({.again = true}), testing::UnorderedElementsAre("x", "z"));
  EXPECT_THAT(offered_with({.filter = {.only = Settings{"y"}}, .again = true}), testing::IsEmpty());
  EXPECT_THAT(offered_with({.order = ListOrder::kMostPopular}), ElementsAre("z"));
}

TEST(Tomorrow, AProductWithoutEdgesScoresAsTheTwinThatStandsInForIt) {
  const char* const rows =
      "customer,product,rating,when\na,sold,5,2024-03-01\nb,sold,4,2024-03-20\nb,unsold,1,2024-03-20\n";
  Graph graph = read_string(rows, {"graph.dislike_below=3", "graph.time=when"}, "g.csv").graph;
  graph.lone = {graph.names.number_of("unsold")};
  Vectors vectors{graph.names, Matrix(graph.nodes(), 1)};
  const Answerer shop = Answerer::borrowing(vectors).with_graph(borrowed(graph));
  std::fill_n(vectors.values[0], vectors.names.size(), 1.0F);
  Ranking every_signal;
  every_signal.all.emplace().fill(1);
  const auto list = shop.with_ranking([&] { return every_signal; }).recommend("a", {.again = true});
  ASSERT_THAT(names_in(list, vectors.names), testing::UnorderedElementsAre("sold", "unsold"));
  EXPECT_FLOAT_EQ(list[0].score, list[1].score);
}

TEST(Tomorrow, WithoutAFitWhatSellsNowCountsForTheNextBasketAndNotForAVisitInHand) {
  const OrderModel unfitted;
  EXPECT_GT(unfitted.weights_for({}, true)[kLogTrend], 0);
  EXPECT_EQ(unfitted.weights_for({.in_hand = true}, true)[kLogTrend], 0);
}

TEST(Tomorrow, ALossToAControlIsSaidPlainly) {
  Json scores{{"recall_at_20", 0.2}, {"popular_recall_at_20", 0.1}, {"recent_recall_at_20", 0.2}};
  EXPECT_EQ(lost_comparisons(scores), "");
  scores["recent_recall_at_20"] = 0.3;
  EXPECT_THAT(lost_comparisons(scores), AllOf(HasSubstr("lose"), HasSubstr("last week (0.3000)")));
}

}  // namespace rwne
