#include "rwne/model/proximity.h"

#include <numeric>

#include "helpers.h"
#include "rwne/sampling/walker.h"

namespace rwne {

TEST(Proximity, HoldsTheWorkedValues) {
  const auto expect_row = [](const Settings& settings, NodeId root, std::vector<double> expected, double scale = 1) {
    for (double& value : expected) value /= scale;
    EXPECT_THAT(proximity_row(paper_graph(), config_with(settings), root), Pointwise(DoubleNear(1e-6), expected));
  };
  const Settings cube{"walk.type=dropout", "walk.beta=[0,0,1]"};
  expect_row(cube, 0, {0, 4, 4, 0, 4, 0}, 12);
  expect_row(cube, 1, {6, 0, 0, 5, 0, 1}, 12);
  expect_row(cube, 5, {0, 2, 2, 0, 8, 0}, 12);
  expect_row({"walk.type=uniform", "walk.k=5"}, 0, {.2, .2, .2, .133333, .2, .066667});
  expect_row({"walk.type=uniform", "walk.k=5"}, 5, {.2, .083333, .083333, .033333, .433333, .166667});
  expect_row({}, 0, {.194114, .203924, .203924, .129409, .203924, .064705});
  expect_row({}, 5, {.194114, .049185, .049185, .030355, .513403, .163759});
  expect_row({"walk.alpha=1"}, 0, {0, 1, 1, 0, 1, 0}, 3);
}

TEST(Proximity, OnADirectedPathIsTheRestartWalksBeta) {
  GraphBuilder path(true);
  for (int node = 0; node < 10; ++node) path.add_edge(std::to_string(node), std::to_string(node + 1));
  EXPECT_THAT(proximity_row(path.build(), {}, 0),
              Pointwise(DoubleNear(1e-6),
                        {0.0, .37, .238, .1519, .09604, .060025, .036975, .022353, .013177, .007494, .004035}));
}

TEST(Proximity, ADeadEndGoesBackToTheRootAndSteps) {
  const Graph graph = read_string("a b\nb c\n", {"graph.directed=true"}).graph;
  EXPECT_THAT(proximity_row(graph, config_with({"walk.type=uniform", "walk.k=3"}), 0),
              Pointwise(DoubleNear(1e-12), {0.0, 2.0 / 3, 1.0 / 3}));
  EXPECT_THAT(proximity_row(graph, {}, 2), ElementsAre(0, 0, 0));
  EXPECT_THAT(message_of([&] { proximity_row(graph, config_with({"walk.type=node2vec"}), 0); }),
              HasSubstr("no closed form"));
}

TEST(Proximity, IsWhatSampledHitsConvergeTo) {
  for (const char* text : {"a b 1\na c 4\nb c 2\nc a 1\nc d 0.5\nd b 3\nd a 1\n", "a b 1\na c 2\nb d 1\nb a 3\nc e 1\n",
                           "a b\na c\nb d\nc a\n"}) {
    const Graph graph = read_string(text, {"graph.directed=true"}).graph;
    std::vector<NodeId> roots(graph.nodes());
    std::iota(roots.begin(), roots.end(), 0);
    for (const Settings& walk : {Settings{},
                                 {"walk.type=uniform"},
                                 {"walk.type=dropout", "walk.beta=[0.5,0,0.2,0.3]"},
                                 {"walk.type=dropout", "walk.beta=[1,4,2]"}}) {
      const Config config = config_with(walk);
      const Walker walker(graph, config);
      std::vector<NodeId> hits(roots.size() * walker.length());
      std::vector<std::vector<double>> counts(roots.size(), std::vector<double>(roots.size()));
      for (std::uint64_t epoch = 0; epoch < 60'000; ++epoch) {
        walker.walk(roots, epoch, hits);
        for (std::size_t i = 0; i < hits.size(); ++i) {
          if (hits[i] != kNoNode) ++counts[i / walker.length()][hits[i]];
        }
      }
      for (const NodeId root : roots) {
        const double total = std::max(1.0, std::reduce(counts[root].begin(), counts[root].end()));
        for (double& count : counts[root]) count /= total;
        EXPECT_THAT(counts[root], Pointwise(DoubleNear(0.008), proximity_row(graph, config, root)))
            << text << config.walk.type;
      }
    }
  }
}

}  // namespace rwne
