#include "rwne/graph/community_order.h"

#include "helpers.h"

namespace rwne {

TEST(CommunityOrder, PutsEachCliqueTogetherAndKeepsTheEdges) {
  GraphBuilder builder;
  for (NodeId a = 0; a < 60; ++a) {
    builder.add_node(std::to_string(a));
    for (NodeId b = a % 6; b < a; b += 6) builder.add_edge(Edge{a, b}, 1 + a, Direction::kUnstated);
  }
  const Graph graph = builder.build();
  const std::vector<NodeId> order = community_order(graph);
  ThreadPool pool(2);
  const Graph ordered = in_order(graph, order, pool);
  for (NodeId place = 0; place < 60; ++place) {
    EXPECT_EQ(order[place] % 6, order[place / 10 * 10] % 6);
    EXPECT_EQ(ordered.strength(place), graph.strength(order[place]));
    for (const NodeId other : ordered.neighbours(place)) EXPECT_TRUE(graph.has_arc(order[place], order[other]));
  }
}

}  // namespace rwne
