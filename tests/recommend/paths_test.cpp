#include "helpers.h"
#include "rwne/recommend/find_paths.h"

namespace rwne {
namespace {

struct Typed {
  explicit Typed(const std::string& triples) : graph(read_string("head,relation,tail\n" + triples).graph) {}

  Way way(const char* name, bool against = false) const {
    return way_of(relation_named(graph.relations, name), against);
  }
  NodeId node(const std::string& name) const { return graph.names.number_of(name); }

  Graph graph;
  TypedGraph typed{graph, graph.kinds};
  TypedWalks walks{typed};
};

TEST(TypedWalks, GiveEachNewEndItsShareOfTheWalks) {
  Typed shop("a,saw,x\na,saw,y\nx,like,p\nx,like,q\ny,like,q\ny,like,r\ny,like,s\ny,like,a\na,got,s\n");
  const Paths paths{{shop.way("saw"), 1, false}, {shop.way("like"), 2, true}};
  std::map<std::string, float> shares;
  shop.walks.follow(paths, {shop.node("a"), shop.way("got")},
                    [&](std::size_t path, std::span<const Answer> reached, std::size_t news) {
                      EXPECT_EQ(path, 1);
                      EXPECT_EQ(news, 3);
                      for (const auto [node, share] : reached) shares[std::string(shop.graph.names[node])] = share;
                    });
  // Of eight walks, two end at p, three at q, and one each at r, at s, which is had, and at the asker.
  EXPECT_FLOAT_EQ(shares["p"], 2.0F / 6);
  EXPECT_FLOAT_EQ(shares["q"], 3.0F / 6);
  EXPECT_FLOAT_EQ(shares["r"], 1.0F / 6);
  EXPECT_FALSE(shares.contains("a"));
  EXPECT_THAT(shop.walks.walk_to(paths, 1, {shop.node("a"), shop.way("got")}, shop.node("r")),
              ElementsAre(Step{shop.way("saw"), shop.node("y")}, Step{shop.way("like"), shop.node("r")}));
}

TEST(FindPaths, WeighsAPathByHowOftenItIsRight) {
  std::string triples;
  for (int i = 0; i < 100; ++i) {
    triples += fmt::format("p{0},born,t{0}\nt{0},in,c{0}\np{0},citizen,c{0}\n", i);
    triples += fmt::format("p{},visited,c{}\n", i, i % 4 == 0 ? i : (i + 1 + i * i) % 100);
  }
  Typed people(triples);
  const Paths paths = find_paths(people.typed, people.way("citizen"), people.walks);
  const auto path_ending = [&](const char* relation, std::size_t steps) {
    return *std::ranges::find_if(paths, [&](const Path& path) {
      return path.is_used && path.way == people.way(relation) && path.steps == steps;
    });
  };
  EXPECT_NEAR(path_ending("in", 2).precision, 1, 0.05);
  EXPECT_NEAR(path_ending("visited", 1).precision, 0.25, 0.05);
  EXPECT_GT(path_ending("in", 2).share, 10 * path_ending("visited", 1).share);
}

TEST(FindPaths, NoFactIsItsOwnEvidence) {
  std::string triples = "z,other,y\n";
  for (int i = 0; i < 60; ++i) triples += fmt::format("p{},speaks,l{}\n", i, i % 3);
  Typed people(triples);
  EXPECT_THAT(find_paths(people.typed, people.way("speaks"), people.walks), testing::IsEmpty());
}

}  // namespace
}  // namespace rwne
