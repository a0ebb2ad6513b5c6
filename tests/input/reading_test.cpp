#include "input/spellings.h"
#include "rwne/input/nodes/read_labels.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {

TEST(Reading, EveryFormatsSampleIsTheSquare) {
  int samples = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(kSource / "tests/fixtures/formats")) {
    const std::string kind = entry.path().parent_path().filename();
    if (entry.is_directory() || is_one_of(kind, {"labels", "features", "links", "nodes", "config", "word2vec",
                                                 "vectors", "onnx", "sheet", "times", "list"}))
      continue;
    const std::string format = kind == "baskets" ? kind : "auto";
    const GraphFile file =
        read_graph(config_with({"graph.path=" + entry.path().string(), "graph.format=" + format}).graph);
    EXPECT_EQ(file.reading.format, kind == "auto" || kind == "archive" || kind == "where" ? "edgelist" : kind);
    std::string expected = "a-b:1.5 a-d b-c:2 c-d:0.5";
    if (file.graph.names[0] == "1") expected = "1-2:1.5 1-4 2-3:2 3-4:0.5";
    if (kind == "adjlist" || kind == "sif") expected = "a-b a-d b-c c-d";
    if (kind == "ntriples") expected = "a>b b>c c>d d>a";
    if (kind == "edge_index") expected = "1-2 1-4 2-3 3-4";
    if (kind == "baskets")
      expected = "a-basket:1 a-basket:4 b-basket:1 b-basket:2 basket:2-c basket:3-c basket:3-d basket:4-d";
    if (kind == "npz") expected = "0-1:1.5 0-3 1-2:2 2-3:0.5";
    EXPECT_EQ(edge_text(file.graph), expected) << entry.path();
    ++samples;
  }
  EXPECT_EQ(samples, 32);
}

TEST(Reading, Separators) {
  expect_readings({{"a,b\rb,c", "a-b b-c"},
                   {"a | b\nb | c\n", "a-b b-c"},
                   {"a|b\nb|c\n", "a-b b-c"},
                   {"a::b\nb::c\n", "a-b b-c"},
                   {"a, b\nb, c\n", "a-b b-c"},
                   {"gi|1 gi|2\ngi|2 gi|3\n", "gi|1-gi|2 gi|2-gi|3"},
                   {"sep=:\na:b\n", "a-b"},
                   {"a b\tc d\nc d\te\n", "a b-c d c d-e"},
                   {"a\t\tb\nlong\tb\n", "a-b b-long"},
                   {"a b\nb\tc\n", "a-b b-c"},
                   {"New York   Rome   2\nRome       Oslo   3\n", "New York-Rome:2 Oslo-Rome:3"},
                   {"a b,c d\nc d,e f\n", "a b-c d c d-e f"},
                   {"\"a b\" c\n'd e' c\n", "a b-c c-d e"},
                   {"\"a,\"\"x\"\"\",b\n", "a,\"x\"-b"},
                   {"'tis b\nO'Neil b\n", "'tis-b O'Neil-b"},
                   {",a,b\n,b,c\n", "a-b b-c"},
                   {"a -> b\nb -> c\n", "a>b b>c"},
                   {"\"a\",\"b;c\"\n", "a-b;c"},
                   {"a~b\n", "a-b", {"graph.separator=~"}},
                   {"source,target,note\na,b,\"two\nlines\"\nb,c,x\n", "a-b b-c"}});
}

TEST(Reading, HeadersAndTitles) {
  expect_readings({{"Weight,TO,kind,From\n2,b,x,a\n", "a>b:2", {"graph.directed=true"}},
                   {"protein1 protein2 combined_score\np q 150\n", "p-q:150"},
                   {"id,Source ID,Target ID\n1,a,b\n", "a-b"},
                   {"gene_a\tgene_b\nx\ty\n", "x-y"},
                   {"left,right\n1,2\n2,3\n", "1-2 2-3"},
                   {",p,q\n0,a,b\n1,b,c\n", "a-b b-c"},
                   {"node1 node2\nnode2 node3\n", "node1-node2 node2-node3"},
                   {"node1,node2\na,b\n", "a-b"},
                   {"\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "a-b b-c"},
                   {"hub 1\n1 2\n", "1-2 1-hub"},
                   {"source a\na target\n", "a-source a-target"},
                   {"My links\nsource target\na b\n", "a-b"},
                   {"Friends of 2024\n1 2\n2 3\n", "1-2 2-3"},
                   {"Friends, by year\n\nfrom,to\na,b\nfrom,to\nb,c\n", "a-b b-c"},
                   {"Edge list\na,b\nb,c\n", "a-b b-c"},
                   {"# src dst time\na b 5\n", "a-b"},
                   {"x,y,z\na,b,3\n", "a-b:3", {"graph.source=x", "graph.target=Y", "graph.weight=z"}},
                   {"p q\na b\n", "a-b", {"graph.header=true"}},
                   {"from to\na b\n", "a-b from-to", {"graph.header=false"}},
                   {"3\n1 2\n", "1-2", {"graph.skip_lines=1"}}});
}

TEST(Reading, WeightsAndWhatIsNoWeight) {
  expect_readings({{"a b 1,5\nb c 2,25\n", "a-b:1.5 b-c:2.25"},
                   {"a;b;1.234\nb;c;0,5\n", "a-b:1234 b-c:0.5"},
                   {"a,b,\"1,234.5\"\n", "a-b:1234.5"},
                   {"a b 2E-1\nb c +3\n", "a-b:0.2 b-c:3"},
                   {"a b 1,234\n", "a-b:1.234", {"graph.decimal=,"}},
                   {"a b 1700000000\nb c 1700000500\n", "a-b b-c"},
                   {"a b 2021-03-04\n", "a-b"},
                   {"a b friend\nb c foe\n", "a-b b-c"},
                   {"a b 2 1700000000\n", "a-b:2"},
                   {"source,target,type,year\na,b,2,7\n", "a-b"},
                   {"a b 2\nb c\n", "a-b:2 b-c", {"graph.weighted=true"}},
                   {"a b -2\n", "a-b", {"graph.weighted=false"}},
                   {"a b 2\nb a 3\n", "a-b:5"},
                   {"a b 1e300\nb c 5e299\n", "a-b b-c:0.5"},
                   {"a b 0\nb c 2\nd d 1\n", "a b-c:2 d"},
                   {"source,target,type\na,b,Directed\nb,c,Undirected\n", "a>b b>c c>b"}});
}

TEST(Reading, NamesAreText) {
  expect_readings({{"007 7\nnan 123456789012345678901\n", "007-7 123456789012345678901-nan"},
                   {"K\xF6ln Bonn\n", "Bonn-K\u00f6ln", {"graph.encoding=cp1252"}},
                   {"#a #b\n", "#a-#b", {"graph.comments=none"}},
                   {"\xC0 b\n", "b-\u0410", {"graph.encoding=cp1251"}}});
}

TEST(Reading, FormatsKeepIsolatedNodesAndDirection) {
  expect_readings(
      {{"*Vertices 3\n1 \"x\"\n2 \"x\"\n*Arcs\n1 2\n", "1>2 3"},
       {"%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n", "1>2 3"},
       {"%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1\n", "left:1-right:1 right:2"},
       {"% bip unweighted\n1 1\n", "left:1-right:1"},
       {"% asym unweighted\n1 2 1 99\n", "1>2"},
       {"graph [ node [ id 3 ] edge [ source 1 target 2 ] directed 1 ]", "1>2 3"},
       {"a b c\nd\n", "a-b a-c d", {"graph.format=adjlist"}},
       {"a pp b c\nd\n", "a-b a-c d", {"graph.format=sif"}},
       {R"(<graphml><graph edgedefault="directed"><node id="z"/><edge source="a&amp;" target="b"/></graph></graphml>)",
        "a&>b z"},
       {R"(<gexf><node id="0" label="x"/><node id="1" label="y"/><edge source="0" target="1" type="directed"/></gexf>)",
        "x>y",
        {"graph.names=label"}}});
}

TEST(Reading, CountsWhatItChanges) {
  const Cleanup cleanup = read_string("a b 1\nb a 1\na b 1\nc c 1\nc d 0\n").reading.cleanup;
  EXPECT_EQ(std::tuple(cleanup.repeats, cleanup.self_loops, cleanup.zero_weights), std::tuple(2, 1, 1));
  EXPECT_THAT(read_string("a 2.0\n2 b\n").reading.notes, ElementsAre(HasSubstr("'2.0' and '2' are two nodes")));
}

TEST(Reading, BadOrAmbiguousInputNamesItsLineAndTheFix) {
  expect_refusals({{"a b 1\nb c -2\n", "g.txt:2: .*-2.*negative"},
                   {"a b 1\n\nb c inf\n", ":3: .*not finite"},
                   {"a b 1e999\n", ":1: .*not finite"},
                   {"a b 1\nb c x\nc d 2\n", ":2: .*'x' is not a number"},
                   {"a,b\nc\nd,e\n", ":2: the target"},
                   {"# only\n", "no edges"},
                   {"1 2 3\n2 1\n", ":2: .*graph.format=adjlist"},
                   {"a b c\nb c a\nc a b\n", "adjlist"},
                   {"a b 1 2\nb c 3 4\n", "graph.weight"},
                   {"a b 1,234\n", "graph.decimal"},
                   {"#a #b\nc #a\n", ":1: .*graph.comments"},
                   {"from,to,weight\na,b,1,5\n", ":2: .*quote"},
                   {"from,to,weight\na,b,1\nb,c,\n", ":3: .*graph.weighted=true"},
                   {"a,\"b\nc,d\n", ":1: a quote"},
                   {"from,to\na,b\n", "no such column", {"graph.weight=w"}},
                   {",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "graph.format=matrix", {"graph.format=csv"}},
                   {"<!DOCTYPE html>\n<html>", "web page"},
                   {"{\"nodes\": []}", "no edges"},
                   {"PK\3\4", "damaged"},
                   {"a b\nb \xCC\xEE\xF1\xEA\xE2\xE0\n", ":2: .*graph.encoding"},
                   {"from,weight,year\na,1,2\n", "fewer than two columns look like nodes"},
                   {"\x1F\x8B\x08", "cut short"},
                   {"%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", ":2: .*cut short"},
                   {"*Vertices 2\n*Edges\n1 3\n", ":3: '3'"},
                   {"graph [\nedge [ source 1 target 2 ]\n", "not closed"},
                   {"<graphml>\n<graph>\n<edge source=\"a\"/></graph></graphml>", ":3: a name is empty"}});
}

TEST(Reading, Limits) {
  std::string xml = "<gexf>";
  std::string gml = "graph [";
  for (int i = 0; i < 100; ++i) xml = xml.insert(6, "<a>") + "</a>", gml += " a [";
  expect_refusals({{std::string(limits::kNameBytes + 1, 'x') + " b\n", "limit of 4096"},
                   {std::string(limits::kLineBytes + 9, 'x'), "longer than the limit"},
                   {xml + "</gexf>", "nest deeper"},
                   {gml, "nest deeper"},
                   {"*Vertices 1900000000\n*Edges\n1 2\n", "unlisted"},
                   {"*Vertices 99999999999\n", "limit"},
                   {"%%MatrixMarket matrix coordinate pattern general\n1000000000 1000000000 1\n1 2\n", "unlisted"},
                   {R"(<?xml version="1.0"?><!DOCTYPE g [<!ENTITY e "ee">]><graphml>&e;</graphml>)", "entities"}});
}

TEST(Labels, OneARowOrSeveral) {
  for (const std::string text : {"a\tx\ty\nb\ty\n", "a x\nb y\na y\na x\n", "Class;Note;Node\nx|y;hi;a\ny;;b\n",
                                 "My labels\n\nid,labels\na,\"x,y\"\nb,y\n", "node,label1,label2\na,x,y\nb,y,\nc,,\n",
                                 "Id,Label,modularity_class\na,Ada,\"['x', 'y']\"\nb,Bo,y\n"}) {
    const Labels labels = read_labels(ByteSource("l", text), {});
    std::string found;
    for (std::size_t i = 0; i < labels.nodes.size(); ++i) {
      for (const NodeId label : labels.of(i)) found += fmt::format("{}{} ", labels.nodes[i], labels.classes[label]);
    }
    EXPECT_EQ(found, "ax ay by ") << text;
  }
  EXPECT_THAT(message_of([] { read_labels(ByteSource("l", "a,x\n,y\n"), {}); }), HasSubstr("l:2:"));
}

}  // namespace rwne
