#include "helpers.h"
#include "rwne/graph/changes/fact_changes.h"
#include "rwne/graph/changes/holdout.h"
#include "rwne/support/random.h"

namespace rwne {
namespace {

using testing::IsEmpty;
using testing::UnorderedElementsAre;

std::vector<std::string> facts_in(const Graph& graph) {
  std::vector<std::string> facts;
  for (const Fact& fact : graph.relations.empty() ? Facts() : facts_of(graph, false)) {
    facts.push_back(fmt::format("{} {} {}", graph.names[fact.source], graph.relations[fact.relation].name,
                                graph.names[fact.target]));
  }
  return facts;
}

std::vector<std::string> likes_in(const std::string& text, const Settings& settings = {}) {
  const Graph graph = read_string(text, settings).graph;
  std::vector<std::string> likes;
  graph.for_each_edge([&](Edge edge, float weight) {
    const auto [user, item] = graph.kinds.kind_of(edge.source) == 0 ? edge : Edge{edge.target, edge.source};
    likes.push_back(fmt::format("{} {} {}", graph.names[user], graph.names[item], weight));
  });
  return likes;
}

TEST(Relations, EachUsualLayoutGivesTheSameFacts) {
  for (const auto& [text, settings] : std::vector<std::pair<std::string, Settings>>{
           {"head,relation,tail\na,eats,b\nb,fears,a\nb,eats,c\n", {}},
           {"subject\tobject\tpredicate\na\tb\teats\nb\ta\tfears\nb\tc\teats\n", {}},
           {"source,target,type\na,b,eats\nb,a,fears\nb,c,eats\n", {}},
           {":START_ID,:END_ID,:TYPE\na,b,eats\nb,a,fears\nb,c,eats\n", {}},
           {"a eats b\nb fears a\nb eats c\na eats b\n", {}},
           {"a eats b\nb fears a\nb EATS c\n", {}},
           {"verb,x,y\neats,a,b\nfears,b,a\neats,b,c\n", {"graph.relation=verb"}},
           {"<a> <eats> <b> .\n<b> <fears> <a> .\n<b> <name> \"Bee\" .\n<b> <eats> <c> .\n", {}}}) {
    const Graph graph = read_string(text, settings).graph;
    EXPECT_THAT(facts_in(graph), UnorderedElementsAre("a eats b", "b fears a", "b eats c")) << text;
    EXPECT_TRUE(graph.directed) << text;
  }
}

TEST(Relations, AColumnOfEventsIsNoEnd) {
  const std::string log = "timestamp,visitorid,event,itemid\n1433221332117,1,view,7\n1433221332119,2,addtocart,8\n";
  EXPECT_THAT(facts_in(read_string(log).graph), UnorderedElementsAre("1 view 7", "2 addtocart 8"));
  EXPECT_EQ(edge_text(read_string("user,event\nana,play\nben,play\n").graph), "ana-play ben-play");
}

TEST(Relations, OtherColumnsAreNone) {
  for (const char* text :
       {"customer,product,type\na,x,tool\nb,x,tool\nb,y,food\n", "Source,Target,Type\na,b,Undirected\nb,c,Undirected\n",
        "source,target,label\na,b,one\nb,c,two\nc,a,one\n", "a -> b\nb -> c\n",
        "user,city,item\na,Rome,x\nb,Oslo,x\nb,Oslo,y\n"}) {
    EXPECT_THAT(read_string(text, {}).graph.relations, IsEmpty()) << text;
  }
  const Graph ignored = read_string("head,relation,tail\na,eats,b\nb,fears,a\n", {"graph.relation=none"}).graph;
  EXPECT_FALSE(ignored.is_typed());
  EXPECT_EQ(ignored.edges(), 1);
}

TEST(Relations, AnEmptyOneAndOneThatIsAnEndAreRefused) {
  EXPECT_THAT(message_of([] { read_string("head,relation,tail\na,eats,b\nb,,c\n"); }),
              AllOf(HasSubstr(":3"), HasSubstr("relation in column 2")));
  EXPECT_THAT(message_of([] { read_string("source,target,x\na,b,c\n", {"graph.relation=target"}); }),
              HasSubstr("names an end"));
}

TEST(Relations, SomeHeadersGiveADirection) {
  for (const char* header : {"follower,followee", "citing_paper,cited_paper", "Sender ID,Recipient ID"})
    EXPECT_EQ(read_string(std::string(header) + "\na,b\nb,a\nb,c\n").graph.edges(), 3) << header;
  EXPECT_EQ(read_string("source,target\na,b\nb,a\nb,c\n").graph.edges(), 2);
  EXPECT_EQ(read_string("follower,followee\na,b\nb,a\nb,c\n", {"graph.directed=false"}).graph.edges(), 2);
}

TEST(Relations, ARemovalIsAFactButNoLink) {
  const Graph shop = read_string("user,event,item\na,cart,x\na,remove_from_cart,y\nb,cart,y\n").graph;
  EXPECT_THAT(facts_in(shop), UnorderedElementsAre("a cart x", "a remove_from_cart y", "b cart y"));
  EXPECT_EQ(shop.edges(), 2);
  EXPECT_FALSE(shop.has_arc(shop.names.number_of("a"), shop.names.number_of("y")));
  EXPECT_EQ(read_string("head,relation,tail\na,blocks,b\nb,removes,c\n").graph.edges(), 2);
}

TEST(Ratings, ThoseUnderTheMiddleOfTheirScaleAreDislikes) {
  const auto rated = [](const char* low, const char* high, const Settings& settings = {}) {
    return likes_in(fmt::format("user,item,rating\na,x,{}\na,y,{}\nb,y,{}\n", low, high, high), settings).size();
  };
  EXPECT_EQ(rated("2", "5"), 2);
  EXPECT_EQ(rated("3", "5"), 3);
  EXPECT_EQ(rated("2.5", "4.5"), 2);
  EXPECT_EQ(rated("5", "10"), 2);
  EXPECT_EQ(rated("6", "10"), 3);
  EXPECT_EQ(rated("-1", "1"), 2);
  EXPECT_EQ(rated("0", "1"), 2);
  EXPECT_EQ(rated("1", "1"), 3);
  EXPECT_EQ(rated("900", "2400"), 3);
  EXPECT_EQ(rated("3", "5", {"graph.dislike_below=4"}), 2);
  EXPECT_EQ(rated("1", "5", {"graph.dislike_below=none"}), 3);
  EXPECT_EQ(likes_in("user,item,count\na,x,1\na,y,5\n").size(), 2);
  EXPECT_EQ(likes_in("user,item,stars\na,x,1\na,y,5\n").size(), 1);
}

TEST(Ratings, OnlyTheLatestOfAPairCounts) {
  const std::string text =
      "user,item,rating,day\na,x,1,2024-02-01\na,x,5,2024-01-01\na,y,4,2024-01-01\na,y,3,2024-01-02\n";
  EXPECT_THAT(likes_in(text, {"graph.time=day"}), ElementsAre("a y 3"));
  EXPECT_THAT(likes_in(text), ElementsAre("a x 5", "a y 3"));
  EXPECT_THAT(read_string(text).graph.disliked, IsEmpty());
}

TEST(Holdout, FactsGoOneByOneAndComeBack) {
  for (const char* directed : {"true", "false"}) {
    Random random(1, Stream::kGenerate);
    std::string text = "head,relation,tail,weight\n";
    for (int i = 0; i < 300; ++i)
      text += fmt::format("n{},r{},n{},{}\n", random.below(20), random.below(3), random.below(20), 1 + random.below(4));
    const Graph whole = read_string(text, {fmt::format("graph.directed={}", directed)}).graph;
    Graph rest = whole;
    const Facts held = hold_out_facts(rest, 0.25, 1, false);
    EXPECT_EQ(held.size(), (whole.facts.size() + 3) / 4);
    EXPECT_LT(unlinked_ends(rest, held).size(), held.size()) << "a pair may keep a fact of another relation";
    rest.for_each_edge([&](Edge edge, float weight) {
      float of_facts = 0;
      for (const Fact& fact : rest.facts) of_facts += Edge{fact.source, fact.target} == edge ? fact.weight : 0;
      EXPECT_EQ(weight, of_facts);
    });
    EXPECT_EQ(with_facts(rest, held, {}).checksum(), whole.checksum());
  }
}

TEST(Holdout, AnArcGoesWithoutItsReverse) {
  std::string text;
  for (int i = 0; i < 200; ++i) text += fmt::format("{0} {1}\n{1} {0}\n", i % 20, 20 + i / 20);
  Graph graph = read_string(text, {"graph.directed=true"}).graph;
  const std::vector<Edge> held = hold_out_edges(graph, 0.1, 1);
  EXPECT_EQ(held.size(), 40);
  EXPECT_GT(std::ranges::count_if(held, [&](Edge edge) { return graph.has_arc(edge.target, edge.source); }), 30);
}

}  // namespace
}  // namespace rwne
