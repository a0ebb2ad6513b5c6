#include "rwne/graph/changes/holdout.h"

#include "helpers.h"

namespace rwne {

TEST(Holdout, ARingLosesTheShareAskedForAndNoNode) {
  Graph graph = ring_graph(100);
  EXPECT_EQ(hold_out_edges(graph, 0.2, 1).size(), 20);
  EXPECT_EQ(graph.edges(), 80);
  EXPECT_EQ(graph.dead_ends(), 0);
}

}  // namespace rwne
