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

// Pairs, pairs of those, and so on, with ever lighter edges. Their nodes lie far apart. Each level's arcs fill many
// pages, which are given back while the next level is made.
TEST(CommunityOrder, FindsEveryLevelOfAHierarchy) {
  constexpr NodeId kNodes = 1 << 16;
  constexpr NodeId kLevels = 4;
  GraphBuilder builder;
  for (NodeId a = 0; a < kNodes; ++a) builder.add_node(std::to_string(a));
  for (NodeId level = 1; level <= kLevels; ++level) {
    const NodeId distance = kNodes >> level;
    for (NodeId a = 0; a < distance; ++a)
      builder.add_edge(Edge{a, a + distance}, 1 << 3 * (kLevels - level), Direction::kUnstated);
  }
  const std::vector<NodeId> order = community_order(builder.build());
  for (NodeId place = 0; place < kNodes; ++place)
    ASSERT_EQ(order[place] % (kNodes >> kLevels), order[place >> kLevels << kLevels] % (kNodes >> kLevels));
}

// Eight groups of ten nodes: the first four are cliques, and the others stars. A chain joins the even groups, and
// another the odd ones.
TEST(CommunityOrder, SharesHaveEqualArcsAndKeepLinkedCommunitiesTogether) {
  GraphBuilder builder;
  for (NodeId a = 0; a < 80; ++a) {
    builder.add_node(std::to_string(a));
    const NodeId hub = a / 10 * 10;
    for (NodeId b = hub; b < (a < 40 ? a : std::min(a, hub + 1)); ++b)
      builder.add_edge(Edge{a, b}, 1, Direction::kUnstated);
    if (a == hub && a >= 20) builder.add_edge(Edge{a, a - 20}, 1, Direction::kUnstated);
  }
  const Graph graph = builder.build();
  ThreadPool pool(1);
  const Graph ordered = in_order(graph, community_order(graph, 2), pool);
  EXPECT_EQ(ordered.offsets[40], graph.targets.size() / 2);
  ordered.for_each_edge([](Edge edge, float /*weight*/) { EXPECT_EQ(edge.source / 40, edge.target / 40); });
}

}  // namespace rwne
