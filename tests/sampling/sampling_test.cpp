#include <map>
#include <numeric>
#include <set>

#include "helpers.h"
#include "rwne/sampling/loader.h"
#include "rwne/sampling/pair_sampler.h"

namespace rwne {
namespace {

Batch batch_at(const Graph& graph, const Settings& settings, std::uint64_t step, Rank rank = {}) {
  const Config config = config_with(settings);
  const Schedule schedule(config, graph.nodes(), {}, rank);
  Batch batch;
  PairSampler(graph, config, schedule).fill(step, batch);
  return batch;
}

// Where node2vec's second step goes, among the walks from t whose first step is to v.
std::vector<double> second_steps(const std::string& p, const std::string& q) {
  const Graph graph = read_string("t v 5\nv near 2\nv far 3\nt near 1\n").graph;
  const Walker walker(graph, config_with({"walk.type=node2vec", "walk.k=2", "walk.p=" + p, "walk.q=" + q}));
  std::vector<double> shares(4);
  std::vector<NodeId> hits(2);
  for (std::uint64_t epoch = 0; epoch < 40'000; ++epoch) {
    walker.walk(std::vector<NodeId>{0}, epoch, hits);
    shares[hits[1]] += hits[0] == 1 ? 1 : 0;
  }
  const double total = std::reduce(shares.begin(), shares.end());
  for (double& share : shares) share /= total;
  return shares;
}

class CountingSource : public BatchSource {
 public:
  explicit CountingSource(std::atomic<std::uint64_t>& filled) : filled_(filled) {}
  void fill(std::uint64_t step, Batch& batch) override {
    ++filled_;
    if (step == 500) throw Error("step {} failed", step);
    batch.pairs = step;
  }

 private:
  std::atomic<std::uint64_t>& filled_;
};

}  // namespace

TEST(Walker, Node2vecFollowsItsTransitionProbabilities) {
  // Back to t: 5/p. To t's neighbour: 2. Further away: 3/q.
  EXPECT_THAT(second_steps("2", "0.5"), Pointwise(DoubleNear(0.01), {2.5 / 10.5, 0.0, 2 / 10.5, 6 / 10.5}));
  EXPECT_THAT(second_steps("0.5", "3"), Pointwise(DoubleNear(0.01), {10.0 / 13, 0.0, 2.0 / 13, 1.0 / 13}));
}

TEST(Walker, Node2vecKeepsItsProbabilitiesWhenNearlyAllTriesAreRejected) {
  const Graph graph = read_string("t v 1\nv a 1\nv b 3\n", {"graph.directed=true"}).graph;
  const Walker walker(graph, config_with({"walk.type=node2vec", "walk.k=3", "walk.q=1e6"}));
  double to_b = 0;
  std::vector<NodeId> hits(3);
  for (std::uint64_t epoch = 0; epoch < 10'000; ++epoch) {
    walker.walk(std::vector<NodeId>{0}, epoch, hits);
    to_b += hits[1] == 3 ? 1e-4 : 0;
    ASSERT_EQ(hits[2], 1U) << "from a dead end, back to the root and one step on";
  }
  EXPECT_NEAR(to_b, 0.75, 0.015);
}

// From t through a hub with 1,000 leaves, so that nearly every plain try is rejected.
TEST(Walker, Node2vecKeepsItsProbabilitiesAtAHub) {
  std::string edges = "t hub 2\nt both 1\nhub both 3\n";
  for (int leaf = 0; leaf < 1000; ++leaf) edges += fmt::format("hub {} 1\n", leaf);
  const Graph graph = read_string(edges).graph;
  const Walker walker(graph, config_with({"walk.type=node2vec", "walk.k=2", "walk.p=0.5", "walk.q=200"}));
  std::vector<double> shares(4);
  std::vector<NodeId> hits(2);
  for (std::uint64_t epoch = 0; epoch < 30'000; ++epoch) {
    walker.walk(std::vector<NodeId>{0}, epoch, hits);
    shares[std::min<NodeId>(hits[1], 3)] += hits[0] == 1 ? 1 : 0;
  }
  const double total = std::reduce(shares.begin(), shares.end());
  for (double& share : shares) share /= total;
  EXPECT_THAT(shares, Pointwise(DoubleNear(0.012), {4.0 / 12, 0.0, 3.0 / 12, 5.0 / 12}));
}

TEST(Schedule, InCommunityOrderARankHasEachOfItsOwnRootsOnce) {
  const Schedule schedule(config_with({"train.batch_size=300", "train.order=community"}), 1001, {}, {1, 3});
  std::vector<NodeId> epoch;
  std::vector<NodeId> roots;
  for (std::uint64_t step = 4; step < 8; ++step) {
    schedule.roots_of(step, roots);
    epoch.insert(epoch.end(), roots.begin(), roots.end());
  }
  std::sort(epoch.begin(), epoch.end());
  std::vector<NodeId> own(334);
  std::iota(own.begin(), own.end(), 333);
  EXPECT_EQ(epoch, own);
}

TEST(Schedule, AnEpochHasEachRootOnceHoweverItIsShared) {
  const Config config = config_with({"train.batch_size=30", "negatives.shared_by=4"});
  std::vector<NodeId> alone;
  std::vector<NodeId> shared;
  std::vector<NodeId> roots;
  for (std::uint64_t step = 4; step < 8; ++step) {
    Schedule(config, 101).roots_of(step, roots);
    alone.insert(alone.end(), roots.begin(), roots.end());
    for (std::size_t rank = 0; rank < 3; ++rank) {
      Schedule(config, 101, {}, {rank, 3}).roots_of(step, roots);
      shared.insert(shared.end(), roots.begin(), roots.end());
    }
  }
  EXPECT_EQ(alone, shared);
  EXPECT_EQ(alone.size(), 101U);
  EXPECT_EQ(std::set(alone.begin(), alone.end()).size(), 101U);
}

TEST(PairSampler, PositivesAreTheHitsAndNegativesAreUntouched) {
  // The larger ring has nodes that collide in the sampler's table.
  for (const int nodes : {12, 5000}) {
    const Graph graph = ring_graph(nodes);
    const Batch batch = batch_at(graph, {"negatives.ratio=1.5", "train.batch_size=2500"}, 0);
    const Walker walker(graph, {});
    std::vector<NodeId> hits(10);
    for (std::size_t root = 0; root < batch.roots; ++root) {
      walker.walk({&batch.nodes[root], 1}, 0, hits);
      std::map<NodeId, float> counts;
      for (const NodeId hit : hits) ++counts[hit];
      for (std::size_t i = batch.first_positive[root]; i < batch.first_positive[root + 1]; ++i) {
        counts[batch.nodes[batch.first_positive_slot() + i]] -= batch.positive_weights[i];
      }
      ASSERT_THAT(counts, testing::Each(testing::Pair(testing::_, 0)));
      float total = 0;
      for (std::size_t i = 0; i < 15; ++i) {
        const NodeId negative = batch.nodes[batch.roots + root / batch.group_size * 15 + i];
        ASSERT_EQ(batch.negative_weights[root * 15 + i] == 0,
                  counts.contains(negative) || negative == batch.nodes[root]);
        total += batch.negative_weights[root * 15 + i];
      }
      ASSERT_NEAR(total, 15, 1e-4);
    }
  }
}

TEST(PairSampler, LocalStepsStayInTheRankAndMeetingsMakeUpForThem) {
  std::string edges;  // A ring, in which every fifth node also has an edge across.
  for (int node = 0; node < 400; ++node) edges += fmt::format("{} {}\n", node, (node + 1) % 400);
  for (int node = 0; node < 200; node += 5) edges += fmt::format("{} {}\n", node, node + 200);
  const Graph graph = read_string(edges).graph;
  const Config config = config_with({"train.order=community", "train.batch_size=40", "walk.k=1"});
  // The weight of the positives of rank 0's roots on each of two ranks, and then that of the negatives.
  const auto weights_with = [&](std::uint64_t steps_per_exchange) {
    const Schedule schedule(config, graph.nodes(), {}, {0, 2}, steps_per_exchange);
    PairSampler sampler(graph, config, schedule);
    std::array<double, 4> sums{};
    Batch batch;
    for (std::uint64_t step = 0; step < 4000; ++step) {
      sampler.fill(step, batch);
      if (schedule.is_local(step)) {
        EXPECT_LT(std::ranges::max(batch.nodes), 200U);
      }
      for (std::size_t i = 0; i < batch.positive_weights.size(); ++i)
        sums[batch.nodes[batch.first_positive_slot() + i] / 200] += batch.positive_weights[i];
      const std::size_t shared = batch.negatives_per_group;
      for (std::size_t i = 0; i < batch.negative_weights.size(); ++i) {
        const NodeId negative = batch.nodes[batch.roots + i / shared / batch.group_size * shared + i % shared];
        sums[2 + negative / 200] += batch.negative_weights[i];
      }
    }
    return sums;
  };
  const std::array always = weights_with(1);
  const std::array rarely = weights_with(4);  // Three of an epoch's ten steps.
  for (std::size_t i = 0; i < always.size(); ++i) EXPECT_NEAR(rarely[i] / always[i], 1, 0.1) << i;
}

TEST(PairSampler, AWalkThatTouchesAllHasNoNegativesAndADeadEndNoPairs) {
  const Batch batch = batch_at(read_string("a b\n", {"graph.directed=true"}).graph, {}, 0);
  EXPECT_THAT(batch.negative_weights, testing::Each(0));
  EXPECT_THAT(batch.positive_weights, ElementsAre(10));
  EXPECT_EQ(batch.pairs, 10U);
}

TEST(PairSampler, NegativesFollowDegreeToThePower) {
  const Batch batch = batch_at(paper_graph(), {"negatives.degree_power=2", "negatives.count=60000"}, 0);
  std::vector<double> counts(6);
  for (std::size_t i = 0; i < 60'000; ++i) counts[batch.nodes[batch.roots + i]] += 26.0 / 60'000;
  EXPECT_THAT(counts, Pointwise(DoubleNear(0.15), {9.0, 4.0, 4.0, 4.0, 4.0, 1.0}));
}

TEST(Schedule, KnowsItsLargestBatchBeforehand) {
  for (const char* order : {"train.order=file", "train.order=community"}) {
    const Config config = config_with({order, "train.batch_size=64", "negatives.shared_by=8"});
    for (std::size_t nodes = 3; nodes < 400; nodes += 3) {
      for (const Rank rank : {Rank{0, 1}, {0, 3}, {2, 3}}) {
        const Schedule schedule(config, nodes, {}, rank);
        std::size_t most = 0;
        std::vector<NodeId> roots;
        for (std::uint64_t step = 0; step < schedule.steps_per_epoch(); ++step) {
          schedule.roots_of(step, roots);
          most = std::max(most, (roots.size() + schedule.group_size() - 1) / schedule.group_size());
        }
        EXPECT_THAT(schedule.most_groups(), testing::AnyOf(most, most + (rank.count > 1 ? 1 : 0))) << nodes;
      }
    }
  }
}

TEST(RowGrouper, ListsEachSlotUnderItsNodeInOrder) {
  Batch batch;
  batch.nodes = {9'000'000, 5, 70'000, 5, 9'000'000, 0};
  RowGrouper().group(batch, 10'000'000);
  EXPECT_THAT(batch.rows, ElementsAre(0, 5, 70'000, 9'000'000));
  EXPECT_THAT(batch.first_use, ElementsAre(0, 1, 3, 4, 6));
  EXPECT_THAT(batch.uses, ElementsAre(5, 1, 3, 2, 0, 4));
}

TEST(Loader, KeepsOrderAndItsBoundAndPassesErrorsOn) {
  for (const auto& [threads, loaders] : {std::pair(1, 1), {2, 1}, {6, 3}}) {
    ThreadPool pool(threads, loaders);
    std::atomic<std::uint64_t> filled = 0;
    // It is destroyed with nearly all of its steps left.
    Loader loader([&] { return std::make_unique<CountingSource>(filled); }, 100, UINT64_MAX - 9, loaders, pool);
    std::vector<int> work(16);
    for (std::uint64_t step = 100; step < 500; ++step) {
      ASSERT_EQ(loader.next().pairs, step);
      pool.for_each(work.size(), [&](std::size_t i) { ++work[i]; });
      ASSERT_LE(filled, step - 100 + Loader::depth_for(loaders));
    }
    EXPECT_THAT(work, testing::Each(400));
    EXPECT_EQ(message_of<Error>([&] { loader.next(); }), "step 500 failed");
  }
}

TEST(Loader, GivesTheSamplersBatchesOnAnyNumberOfThreads) {
  const Graph graph = ring_graph(300);
  const Config config = config_with({"train.batch_size=64"});
  const Schedule schedule(config, graph.nodes());
  const PairSampler sampler(graph, config, schedule);
  ThreadPool pool(5, 3);
  Loader loader([&] { return std::make_unique<PairSampler>(sampler); }, 0, 40, 3, pool);
  for (std::uint64_t step = 0; step < 40; ++step)
    ASSERT_EQ(loader.next().nodes, batch_at(graph, {"train.batch_size=64"}, step).nodes);
}

}  // namespace rwne
