// No row is lost, and none makes a link that it should not.

#include "input/spellings.h"
#include "rwne/input/nodes/read_catalogue.h"
#include "rwne/input/nodes/read_id_list.h"
#include "rwne/input/nodes/read_labels.h"

namespace rwne {

TEST(Rows, UnderAHeaderAFullRowIsDataWhateverItStartsWith) {
  expect_readings({{"tag,user\n#fun,ana\n#art,ben\n", "#art-ben #fun-ana"},
                   {"from,to\n%off,a\n//x,b\n# 12,c\n", "# 12-c %off-a //x-b"},
                   {"from\tto\tnote\n#a\tb\t# of them\n", "#a-b"},
                   {"from to\n#a b\n# remark\nb c\n", "#a-b b-c"},
                   {"order,customer,product\n#DIV/0!,ana,tent\n#1,\"ben\nB\",tent\n", "ana-tent ben\nB-tent"},
                   {"from,to\na,b\n# checked by Ann, in May\n# end\n", "a-b"},
                   {"#from\tto\na\tb\n#from\tto\n#b\tc\n", "#b-c a-b"},
                   {"#,customer,product\n1,ana,tent\n2,ben,tent\n", "ana-tent ben-tent"},
                   {"#order,customer,product\n#1,ana,tent\n#2,ben,tent\n", "ana-tent ben-tent"},
                   {"from,to,note\n% off,a,\"x, y\"\n", "% off-a"},
                   {"from,to\na,b\n#a,c\n", "a-b", {"graph.comments=#"}}});
  expect_refusals({{"a,b\n#a,c\nb,c\n", "graph.comments"}});
}

TEST(Rows, ThatHoldsForLabelsAndNodeTables) {
  const Graph graph = read_string("tag,user\n#fun,ana\n#art,ben\n").graph;
  const std::string table = "tag,class\n#fun,#ff0000\n#art,#00ff00\n";
  EXPECT_EQ(graph.names.count_known(read_labels(ByteSource("l", table), Config()).nodes), 2);
  EXPECT_EQ(read_node_table(ByteSource("n", table), graph.names, graph.kinds).cell(1, 1), "#00ff00");
}

TEST(Rows, AFirstRowWithoutATargetIsSkipped) { expect_readings({{"a;\nb;c\nd;e\nd;f\n", "b-c d-e d-f"}}); }

TEST(Rows, ARowOfTotalsMakesNoLink) {
  expect_readings({{"customer,product,weight\nana,tent,2\nben,tent,3\nTotal,2,5\n", "ana-tent:2 ben-tent:3"}});
}

TEST(Rows, AReturnMakesNoLink) {
  for (const std::string amount : {"-1", "-$4.50", "$-4.50", "(4.50)", "2-", "\u22121"})
    expect_readings(
        {{"customer,product,Net Amount\nana,tent,1\nben,tent,2\nana,stove," + amount + "\n", "ana-tent ben-tent"}});
  const std::string orders = "customer,product,quantity\nana,tent,2\nben,tent,3\nana,stove,-1\n";
  expect_readings({{orders, "ana-tent:2 ben-tent:3", {"graph.weight=quantity"}},
                   {orders, "ana-tent:2 ben-tent:3 stove", {"graph.weight=quantity", "graph.dislike_below=0"}},
                   {orders, "ana-tent ben-tent", {"graph.where=quantity < 100"}},
                   {orders, "ana-stove ana-tent ben-tent", {"graph.skip_returns=false"}},
                   {"customer,product,discount_amount,total\nana,tent,-5,-0.00\n", "ana-tent"}});
  expect_refusals({{"from,to,amount\na,b,-5\nb,c,-7\nc,a,1\n", "graph.skip_returns"}});
}

TEST(Rows, AHeaderOfNumbersOrOfTwoRowsIsNamedAsThat) {
  expect_readings({{"0,1\na,b\nb,c\n", "a-b b-c"},
                   {"0,1,2\na,b,2\nb,c,3\n", "a-b:2 b-c:3"},
                   {"0,1\n1,2\n", "0-1 1-2"},
                   {"0,1\nfrom,to\na,b\n", "a-b"},
                   {"0,1,2\n0,5,0.5\n5,6,2.0\n6,0,1.5\n", "0-5:0.5 0-6:1.5 5-6:2"}});
  EXPECT_THAT(read_string("0,1\na,b\n").reading.notes, testing::Contains(HasSubstr("column numbers")));
  expect_refusals({{"0,1\n101,205\n205,307\n307,101\n101,400\n", "column numbers"},
                   {"customer,product,quantity\nKunde,Produkt,Menge\nana,tent,2\nben,tent,3\n", "two rows"},
                   {"Customer,,Product,\nid,name,id,title\n1,ana,7,tent\n2,ben,7,tent\n3,cem,8,pot\n", "two rows"},
                   {",,quantity,quantity\n,,sum,mean\ncustomer,product,,\nana,tent,2,1\nben,tent,3,1\n", "two rows"},
                   {"customer,product,quantity,quantity\n,,sum,mean\nana,tent,2,1\nben,tent,4,2\n", "two rows"},
                   {"customer,product,Sales,\n,,units,value\n1,7,2,9\n2,8,1,4\n", "two rows"}});
}

TEST(Rows, NamesOfSeveralWordsAreNoLists) {
  for (const auto& [first, last] : {std::pair("Ana", "Berg"), {"ana", "berg"}}) {
    std::string rows = "film,director\n";
    for (int row = 0; row < 100; ++row)
      rows += fmt::format("f{},{}{} {}{}\n", row, first, "abcde"[row % 5], last, "fghi"[row % 4]);
    EXPECT_THAT(read_string(rows).reading.warnings, testing::IsEmpty());
  }
}

TEST(Rows, WithItsEndsNamedATableIsAskedOnlyAboutWeights) {
  const Settings ends{"graph.source=1", "graph.target=2"};
  expect_readings({{"a b c\nb c a\n", "a-b b-c", ends}});
  for (const char* text : {"a b 007\nb c 012\n", "a b 1 2\nb c 3 4\n"}) {
    EXPECT_THAT(message_of([&] { read_string(text, ends); }),
                AllOf(HasSubstr("graph.weighted"), Not(HasSubstr("graph.target")), Not(HasSubstr("graph.format"))));
  }
}

TEST(Rows, ATripleMayEndInAComment) {
  expect_readings({{"_:a <p> <x#1> . # one\n<x#1> <p> _:b.# two\n", "_:a>x#1 x#1>_:b"},
                   {"<http://a> <http://p> <http://b> .# one\n", "http://a>http://b"}});
}

std::vector<std::string> listed(const std::string& text, const std::string& edges) {
  const Graph graph = read_string(edges).graph;
  InputFiles files;
  files.give("list", text);
  return read_id_list("list", {graph.names, graph.kinds}, files);
}

TEST(IdList, IsLinesOrATable) {
  const std::string shop = "customer,product\nana,007\nana,tent peg\nben,\"6\"\" pan, red\"\nben,#5\nben,P1\n";
  EXPECT_THAT(listed("\xEF\xBB\xBF"
                     "007\r\n\r\n tent peg ,\r\n\"6\"\" pan, red\"\r\n#5\n",
                     shop),
              ElementsAre("007", "tent peg", "6\" pan, red", "#5"));
  for (const char* text : {"product\ntent peg\nP1\n", "reason;product\nfire;tent peg\nrust;P1\n", "tent peg, P1\n",
                           ",product\n0,tent peg\n1,P1\n", "tent peg,fire\nP1,rust\n", "what,why\ntent peg,a\nP1,b\n",
                           "customer,product\nana,tent peg\nben,P1\n", R"([{"sku": "tent peg"}, {"sku": "P1"}])"})
    EXPECT_THAT(listed(text, shop), ElementsAre("tent peg", "P1")) << text;
  for (const char* text : {"", "product\n", "product,reason\n"}) EXPECT_THAT(listed(text, shop), testing::IsEmpty());
  EXPECT_THAT(message_of([&] { listed("Q1\nQ2\n", shop); }), HasSubstr("names no node"));
  EXPECT_THAT(message_of([&] { listed("ana,P1\nben,007\n", shop); }), HasSubstr("both name nodes"));
  const std::string numbered = "user,item\n0,0\n1,1\n2,2\n";
  EXPECT_THAT(listed(",item\n0,2\n1,9\n", numbered), ElementsAre("item:2", "item:9"));
  EXPECT_THAT(listed(",sku\n0,2\n1,9\n", numbered), ElementsAre("2", "9"));
}

}  // namespace rwne
