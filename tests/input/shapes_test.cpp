#include "input/spellings.h"
#include "rwne/input/nodes/match_nodes.h"
#include "rwne/input/nodes/read_labels.h"
#include "rwne/support/text.h"

namespace rwne {

TEST(Shapes, TwoKindsOfNodeOrOne) {
  expect_readings({{"user_id,book_id\n1,1\n2,1\n", "book_id:1-user_id:1 book_id:1-user_id:2"},
                   {"reviewerID,asin\n1,1\n", "asin:1-reviewerID:1"},
                   {":START_ID(Person),:END_ID(Film)\n1,1\n", "Film:1-Person:1"},
                   {":START_ID(Person),:END_ID(Person)\n1,2\n2,3\n", "1-2 2-3"},
                   {"1 1\n1 2\n", "left:1-right:1 left:1-right:2", {"graph.sides=true"}},
                   {"userId,movieId\n1,2\n2,3\n", "1-2 2-3", {"graph.sides=false"}},
                   {"employee_id,manager_id\n1,2\n2,3\n", "1-2 2-3"},
                   {"task_id,parent_task_id\n1,2\n2,3\n", "1-2 2-3"},
                   {"# user item\n1 1\n", "item:1-user:1"}});
  const Graph graph = read_string("customer,product\nash,pen\nelm,pen\n").graph;
  EXPECT_EQ(edge_text(graph), "ash-pen elm-pen");
  EXPECT_THAT(graph.kinds.of, ElementsAre(0, 1, 0));
  EXPECT_EQ(graph.kinds.named("Product"), 1);
  EXPECT_FALSE(read_string("follower,followee\na,b\n").graph.kinds.exist());
}

TEST(Shapes, ColumnsAndRowsThatAreNoEdges) {
  expect_readings({{"date,customer,product\n2024-01-02,a,p\n", "a-p"},
                   {"order_id,customer_id,product_id\n1,10,20\n", "10-20"},
                   {"user_id,user_name,song_id\n1,Al,7\n", "1-7"},
                   {"student,course,start,end\na,c,2024-01-02,2024-02-02\n", "a-c"},
                   {"~id,~from,~to,weight:Double\ne,a,b,2\n", "a-b:2"},
                   {"_id,_start,_end\n0,,\n1,,\n2,,\n,0,1\n", "0-1 2"},
                   {"2024-01-02 a b\n2024-01-03 b c\n", "a-b b-c"},
                   {"1 a b\n2 b c\n", "a-b b-c"},
                   {"a likes b\nb likes c\n", "a>b b>c"},
                   {"h,r,t\na,x,b\n", "a>b", {"graph.directed=true"}},
                   {"2\n1 2\n2 3\n", "1-2 2-3"},
                   {"2\n1 2 0\n2 3 1\n", "1-2 2-3", {"graph.weighted=false"}},
                   {"from,to,weight\n(id),(id),kg\na,b,2\nb,c,3\nTotal,,5\n", "a-b:2 b-c:3"},
                   {"a,\"['x', 'y']\"\nb,\n", "a-x a-y b", {"graph.list_separator=,"}},
                   {"a b\na b\nb c\n", "a-b:2 b-c", {"graph.repeats=count"}},
                   {"1.000000000000000000e+00 2.000000000000000000e+01\n", "1-20"}});
}

TEST(Shapes, MatricesAndOtherFormats) {
  expect_readings(
      {{"0 2 0\n2 0 1\n0 1 0\n", "0-1:2 1-2"},
       {",b,a\na,3,0\nb,0,0\n", "a>b:3"},
       {"a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a-b b-c", {"graph.format=matrix"}},
       {"film,u,v,w\nf,1,0,\ng,0,0,2\n", "f-u g-w:2 v"},
       {"0,1,0,0\n1,0,0,1\n0,0,1,0\n", "left:0-right:1 left:1-right:0 left:1-right:3 left:2-right:2"},
       {"4 2\n2\n1 3\n2\n\n", "1-2 2-3 4"},
       {"2 1 011 2\n7 7 2 5\n7 7 1 5\n", "1-2:5", {"graph.format=metis"}},
       {"p sp 3 2\na 1 2 4\na 2 3 5\n", "1>2:4 2>3:5"},
       {"a 2\nb {'weight': 2}\nc {}\nb 0\nc 0\n", "a-b:2 a-c"},
       {R"({"a": ["b"], "b": ["a", "c"], "c": ["b"]})", "a-b b-c"},
       {"{\"from\": 1, \"to\": 2}\n{\"from\": 2, \"to\": 3}\n", "1-2 2-3"},
       {R"({"elements": {"edges": [{"data": {"source": "a", "target": "b"}}], "nodes": []}})", "a-b"},
       {"My network\n*Vertices 2\n*Edges\n1 2\n", "1-2"},
       {"% sym dynamic\n2 1 -1 9\n1 2 +1 1\n2 3 +1 2\n", "1 2-3"},
       {"% sym positive\n1 2\n1 2\n", "1-2:2"},
       {R"(graph [ node [ id 1 label "K&ouml;ln" ] node [ id 2 label "&yuml;" ] edge [ source 1 target 2 ] ])",
        "K\u00f6ln-\u00ff"},
       {R"(<gexf><attributes class="edge"><attribute id="0" title="weight"><default>3</default></attribute></attributes><edge source="a" target="b"/></gexf>)",
        "a-b:3"},
       {R"(<graphml><graph edgedefault="undirected"><node id="a"><graph edgedefault="directed"><edge source="a" target="b"/></graph></node></graph></graphml>)",
        "a>b"},
       {R"(<graphml><graph><node id="n0"><data><y:S><y:NodeLabel>x</y:NodeLabel></y:S></data></node><node id="n1"><data><y:S><y:NodeLabel>y</y:NodeLabel></y:S></data></node><edge source="n0" target="n1"/></graph></graphml>)",
        "x-y"}});
}

TEST(Shapes, ADoubtNamesTheSettingThatEndsIt) {
  for (const Spelling& doubt : std::vector<Spelling>{
           {"patient_id,doctor_id\n1,2\n2,3\n", "graph.sides", {"graph.sides=false"}},
           {"1 2 5 881250949\n2 1 3 881250950\n", "graph.sides", {"graph.sides=true"}},
           {"20 7 8\n20 8 9\n40 9 7\n40 7 8\n", "graph.source", {"graph.source=2", "graph.target=3"}},
           {"0 1 0\n1 2 0\n2 3 5\n", "graph.weighted", {"graph.weighted=false"}},
           {"u,a;b\nv,b;c\n", "graph.list_separator", {"graph.list_separator=;", "graph.separator=,"}},
           {"from,to,sign\na,b,-1\n", "negative", {"graph.weighted=false"}}}) {
    const Settings base =
        doubt.settings.size() == 2 && has(doubt.settings[1], "separator") ? Settings{doubt.settings[1]} : Settings{};
    EXPECT_THAT(message_of([&] { read_string(doubt.text, base); }), HasSubstr(doubt.expected)) << doubt.text;
    EXPECT_THAT(read_string(doubt.text, doubt.settings).reading.warnings, testing::IsEmpty()) << doubt.text;
  }
  EXPECT_THAT(read_string("keeper,animal\na,x\nb,x\nb,y\n").reading.warnings, ElementsAre(HasSubstr("graph.header")));
  EXPECT_THAT(read_string("farm_id,crop_id\n1,1\n").reading.warnings, ElementsAre(HasSubstr("graph.sides")));
  EXPECT_THAT(read_string("a b,c\na\u00A0b,c\n").reading.warnings, ElementsAre(HasSubstr("no-break")));
}

TEST(Shapes, AProbableMisreadingIsRefused) {
  using namespace std::string_literals;
  expect_refusals({{"4 4\n0 1\n1 2\n2 3\n3 0\n", "graph.skip_lines=1"},
                   {"2\n1 2 0\n2 3 1\n", "graph.weighted=false"},
                   {"\xB1\xB1\xBE\xA9 a\n", "graph.encoding"},
                   {"PAR1\0\0"s, "Parquet data is damaged"},
                   {"ARROW1\0\0"s, "Feather.*read_feather"},
                   {"// towns\ngraph {\na -- b\n}\n", "DOT"},
                   {"# a\nb 1\n# b\nc 1\n", "LGL"},
                   {"p edge 3 9\ne 1 2\n", "cut short"},
                   {"p edge 1900000000 1\ne 1 2\n", "unlisted"},
                   {"1900000000 1\n2\n1\n", "unlisted", {"graph.format=metis"}},
                   {std::string(100, '['), "nest deeper"}});
}

TEST(Shapes, EachGuessSaysWhy) {
  EXPECT_THAT(read_string("from;to\na;b\n").reading.decisions,
              ElementsAre(HasSubstr("';': it splits a known header"), HasSubstr("a header: words for the two ends"),
                          HasSubstr("1 and 2: the header names them"), HasSubstr("no weights"), HasSubstr("sides")));
}

std::string labels_text(const std::string& text, const Settings& settings = {},
                        const std::string& graph = "0 1\n1 2\n") {
  std::string found;
  const std::string error = message_of([&] {
    Labels labels = read_labels(ByteSource("l", text), config_with(settings));
    const Graph nodes = read_string(graph).graph;
    match_labels(labels, nodes.names, nodes.kinds);
    for (std::size_t i = 0; i < labels.nodes.size(); ++i) {
      for (const NodeId label : labels.of(i)) found += fmt::format("{}={} ", labels.nodes[i], labels.classes[label]);
    }
  });
  return found.empty() ? error : found;
}

TEST(Labels, Layouts) {
  EXPECT_EQ(labels_text("id,x,y\n0,1,0\n1,1,1\n2,0,1\n"), "0=x 1=x 1=y 2=y ");
  EXPECT_EQ(labels_text("1 0\n1 0\n0 1\n", {"labels.layout=indicator"}), "0=0 1=0 2=1 ");
  EXPECT_EQ(labels_text("label\n7\n7\n8\n"), "0=7 1=7 2=8 ");
  EXPECT_EQ(labels_text("x\nx\ny\n", {}, "1 2\n2 3\n"), "1=x 2=x 3=y ");
  EXPECT_EQ(labels_text("0 1\n1 2\n", {"labels.layout=communities"}), "0=0 1=0 1=1 2=1 ");
  EXPECT_EQ(labels_text("0 0.5 1 x\n1 0.2 0 y\n"), "0=x 1=y ");
  EXPECT_EQ(labels_text("movieId,genre\n1,x\n2,y\n", {}, "userId,movieId\n1,1\n1,2\n"), "movieId:1=x movieId:2=y ");
}

TEST(Labels, ThoseThatNoClassifierCouldUseAreRefused) {
  EXPECT_THAT(labels_text("0 x\n1 x\n"), HasSubstr("one class"));
  EXPECT_THAT(labels_text("0 a\n1 b\n2 c\n3 d\n"), HasSubstr("4 nodes have 4 classes"));
  EXPECT_THAT(labels_text("0 1 2\n"), HasSubstr("labels.layout=communities"));
  EXPECT_THAT(labels_text("id,species,height\n0,ash,2\n"), HasSubstr("labels.label"));
}

TEST(Names, EveryLineEndIsEscaped) {
  EXPECT_EQ(percent_escape("a\u2028\xC2\x85\u00e9", false), "a%E2%80%A8%C2%85\u00e9");
}

}  // namespace rwne
