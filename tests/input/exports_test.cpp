// Tables as people export them: wide, with gaps, and with rows that are no links.

#include "input/spellings.h"
#include "rwne/input/guess/question.h"
#include "rwne/input/nodes/read_labels.h"
#include "rwne/input/table/dates.h"
#include "rwne/input/table/table.h"
#include "rwne/support/random.h"
#include "rwne/support/text.h"

namespace rwne {

// 400 rows. Each word of `kinds` says what one column holds.
std::string generated_table(const std::string& header, const std::string& kinds) {
  Random dice(1, Stream::kHoldout);
  std::string text = header.empty() ? "" : header + "\n";
  for (std::uint64_t row = 0; row < 400; ++row) {
    const std::uint64_t user = dice.below(60);
    const std::uint64_t other = dice.below(60);
    const std::uint64_t item = dice.below(200);
    const std::map<std::string_view, std::string> cells{{"row", std::to_string(row)},
                                                        {"order", std::to_string(500 + row / 4)},
                                                        {"buyer", std::to_string(row / 4 * 7 % 60)},
                                                        {"user", std::to_string(user)},
                                                        {"other", std::to_string(other)},
                                                        {"name", fmt::format("C{}", user)},
                                                        {"friend", fmt::format("C{}", other)},
                                                        {"item", std::to_string(item)},
                                                        {"title", fmt::format("P{}", item)},
                                                        {"code", std::to_string(20'000 + 37 * dice.below(500))},
                                                        {"shelf", std::to_string(1 + item % 17)},
                                                        {"shop", std::to_string(dice.below(8))},
                                                        {"stars", std::to_string(1 + dice.below(5))},
                                                        {"plays", std::to_string(1 + 400 / (1 + dice.below(400)))},
                                                        {"price", fmt::format("{}.5", dice.below(50))},
                                                        {"day", fmt::format("2024-03-{:02}", 1 + row / 20)},
                                                        {"time", std::to_string(1'700'000'000 + 77 * row)},
                                                        {"phone", std::to_string(2'000'000'000 + other)},
                                                        {"event", dice.below(2) == 0 ? "view" : "cart"}};
    for (const std::string_view kind : split(kinds, ' ')) text += cells.at(kind) + ',';
    text.back() = '\n';
  }
  return text;
}

// "1 2 weight 3", or "asks" and the likeliest settings.
std::string choice_of_columns(const std::string& text, const Settings& settings = {}) {
  try {
    const Reading reading = read_string(text, settings).reading;
    const auto number = [](const std::string& column) { return column.substr(0, column.find(' ')); };
    return number(reading.source_column) + " " + number(reading.target_column) +
           (reading.weight_column.empty() ? "" : " weight " + number(reading.weight_column)) +
           (reading.warnings.empty() ? "" : " warns");
  } catch (const OpenQuestion& question) {
    std::string answer = "asks";
    for (const OpenQuestion::Setting& setting : question.answer) answer += " " + setting.value;
    return answer;
  }
}

TEST(Exports, OnlyColumnsOfNodesAreEnds) {
  for (const auto& [header, kinds, expected] : std::vector<std::array<std::string, 3>>{
           {"SL,Customer,Item", "row name title", "2 3"},
           {"timestamp,visitorid,event,itemid", "time user event item", "2 4"},
           {"user_id,item_id,category_id,rating", "user item shelf stars", "1 2 weight 4"},
           {"user_id,age,gender,movie_id", "user stars event item", "1 4"},
           {"customer_id,product_id,category_1,category_2", "user item shelf shelf", "1 2"},
           {"keeper,animal,minutes", "name title price", "1 2"},
           {"head_id:token,relation_id:token,tail_id:token", "name event friend", "1 3"},
           {"a_party,b_party,duration", "time phone plays", "1 2"},
           {"customer,product,quantity", "name event plays", "1 2"},
           {"row,col,data", "user other price", "1 2"},
           {"", "row name event friend", "2 4"},
           {"", "user other plays", "1 2 weight 3"},
           {"", "row other price", "1 2 weight 3"}}) {
    EXPECT_EQ(choice_of_columns(generated_table(header, kinds)), expected) << header << " " << kinds;
  }
}

TEST(Exports, SeveralPlausibleReadingsDrawAQuestion) {
  for (const auto& [header, kinds, expected] : std::vector<std::array<std::string, 3>>{
           {"InvoiceNo,StockCode,Description,CustomerID", "order title title buyer", "asks CustomerID StockCode"},
           {"customer_id,store_id,product_id", "user shop item", "asks customer_id product_id"},
           {"tourney_id,winner,loser", "title name friend", "asks winner loser"},
           {"Kundennummer,Ort,Artikelnummer", "user name code", "asks Kundennummer Artikelnummer"},
           {"id,name,manager_id", "row title other", "asks id manager_id"},
           {"date,product,rating", "day title stars", "asks"},
           {"date,product", "day title", "asks"},
           {"userId,movieId,tag", "user item friend", "1 2 warns"},
           {"", "row user item", "asks 2 3"},
           {"", "user shop other", "asks 1 3"},
           {"", "name stars title", "asks 1 3"},
           {"", "name time title", "asks 1 3"},
           {"", "order user code", "asks false"},
           {"", "user item shelf", "asks false"}}) {
    EXPECT_EQ(choice_of_columns(generated_table(header, kinds)), expected) << header << " " << kinds;
  }
}

TEST(Exports, OneGivenEndSettlesTheOtherWhereOnlyOneFits) {
  const std::string orders = generated_table("InvoiceNo,StockCode,CustomerID", "order title buyer");
  EXPECT_EQ(choice_of_columns(orders, {"graph.source=CustomerID"}), "asks StockCode");
  EXPECT_EQ(choice_of_columns(generated_table("", "row name event friend"), {"graph.source=2"}), "2 4");
  EXPECT_EQ(choice_of_columns(generated_table("", "user shop other"), {"graph.target=3"}), "1 3");
  expect_readings({{"a b {'weight': 2}\n", "b>a:2", {"graph.source=2", "graph.target=1", "graph.directed=true"}}});
}

TEST(Exports, IdsComeBackFromFloatsAndMissingMarks) {
  expect_readings({{"from,to\n17850.0,1\n17850,2.0\n", "1-17850 17850-2"},
                   {"from,to\n250.0,1\n250.01,1\n", "1-250.0 1-250.01"},
                   {"from,to\nC1,P1\nNA,P2\nC2,NULL\nC2,P1\n", "C1-P1 C2-P1"},
                   {"from,to\nnan,NA\nNA,null\n", "NA-nan NA-null"},
                   {"from,to\nNA,ZA\nBW,NA\n", "BW-NA NA-ZA"},
                   {"\"a \",b\nb,a\n", "a-b"},
                   {"a,\nb,c\n", "b-c"},
                   {"Report,,\n,customer,product\n,a,p\n,b,p\n", "a-p b-p"},
                   {",x,y,z\n,a,b,c\n", "a-c", {"graph.source=2", "graph.target=4", "graph.header=true"}},
                   {"user,items\nu,\"['x', 'y']\"\n", "u-x u-y"}});
  expect_refusals(
      {{"from,to\na,b\nc\n", ":3: the target"}, {"from,to,weight\nx,y,1\nto,from,weight\n", "another order"}});
}

TEST(Exports, LargeFilesRespellIdsAsSmallOnesDo) {
  std::string text = "from,to\n";
  for (int i = 0; i < 200'000; ++i) text += fmt::format("{},{}\n", i, i + 1);
  for (const auto& [last_row, edges] : {std::pair("7.0,9.0\n", 200'001), {"7,NA\n", 200'000}}) {
    const Scratch folder;
    write_file(folder / "g.csv", text + last_row);
    const Graph graph = read_graph(config_with({"graph.path=" + (folder / "g.csv").string()}).graph).graph;
    EXPECT_EQ(std::pair(graph.nodes(), graph.edges()), (std::pair<std::size_t, std::uint64_t>(200'001, edges)));
  }
}

// The targets of the rows that `condition` keeps, where row i has the cell `cells[i]` and the target i.
std::string rows_kept(const std::string& condition, const Row& cells, Settings settings = {}) {
  std::string text = "from\tto\tUnit Price\n";
  for (std::size_t i = 0; i < cells.size(); ++i) text += fmt::format("a\t{}\t{}\n", i, cells[i]);
  settings.insert(settings.end(), {"graph.where=Unit Price " + condition, "graph.skip_returns=false"});
  std::string kept;
  const std::string error = message_of([&] {
    const GraphFile file = read_string(text, settings);
    for (const NodeId node : file.graph.neighbours(0)) kept += file.graph.names[node];
    EXPECT_EQ(file.reading.rows_left_out, cells.size() - kept.size());
  });
  return kept.empty() ? error : kept;
}

TEST(Conditions, InTakesAList) {
  const Row cells{"red", "9.0", "dark blue", "", "a, b", "2024-03-01 08:00", "made in"};
  EXPECT_EQ(rows_kept("in red, dark blue", cells), "02");
  EXPECT_EQ(rows_kept("IN ('red', \"a, b\", 9)", cells), "014");
  EXPECT_EQ(rows_kept("in [2024-03-01,'']", cells), "35");
  EXPECT_EQ(rows_kept("not in red, 9", cells), "23456");
  EXPECT_EQ(rows_kept("= made in", cells), "6");
  EXPECT_THAT(rows_kept("in", cells), HasSubstr("lacks its values"));
  expect_readings({{"from,to,price in usd\na,b,1\na,c,9\n", "a-b", {"graph.where=price in usd < 5"}}});
}

TEST(Conditions, HasFindsWordsInScriptsWithoutSpaces) {
  const Row cells{"圣诞蜡烛", "LED圣诞节", "诞圣", "クリスマスツリー", "เทียนหอม", "sledge"};
  EXPECT_EQ(rows_kept("has 圣诞", cells), "01");
  EXPECT_EQ(rows_kept("has led", cells), "1");
  EXPECT_EQ(rows_kept("has ツリー", cells), "3");
  EXPECT_EQ(rows_kept("has เทียน", cells), "4");
}

TEST(Conditions, NumbersCompareAsNumbers) {
  const Row cells{"10", "9", "-1", "", "9.0", "NA", "1e2"};
  EXPECT_EQ(rows_kept("> 9", cells), "06");
  EXPECT_EQ(rows_kept("<= 9", cells), "124");
  EXPECT_EQ(rows_kept("= 9", cells), "14");
  EXPECT_EQ(rows_kept("!= 9", cells), "02356");
  EXPECT_EQ(rows_kept("= ''", cells), "3");
  EXPECT_EQ(rows_kept(">= 1.5", {"1,25", "1,5", "1.000,5"}), "12");
  EXPECT_EQ(rows_kept("= 9007199254740993", {"9007199254740992", "9007199254740993"}), "1");
  EXPECT_EQ(rows_kept("= true", {"TRUE", "False", "1"}), "02");
}

TEST(Conditions, DatesCompareAsDates) {
  const Row cells{"2024-03-01 23:59", "2 Mar 2024", "29.2.2024", "1709337600", "March 1, 2024", "20240302"};
  EXPECT_EQ(rows_kept("<= 2024-03-01", cells), "024");
  EXPECT_EQ(rows_kept("> 2024-03-01T12:00", cells), "0135");
  EXPECT_EQ(rows_kept("< 2024-02-01", {"1/2/2024", "1/13/2024 1:05 PM", "2/1/2024"}), "01");
  EXPECT_EQ(rows_kept("< 2024-02-01", {"1/2/2024", "13/1/2024", "2/1/2024"}), "12");
  EXPECT_THAT(rows_kept("< 2024-02-01", {"1/2/2024", "2/1/2024"}), HasSubstr("graph.date_order"));
  EXPECT_EQ(rows_kept("< 2024-02-01", {"1/2/2024", "2/1/2024"}, {"graph.date_order=day_first"}), "1");
  EXPECT_EQ(date_text(951'782'400 + 3661.5), "2000-02-29 01:01:01.500");  // `date -ud 2000-02-29 +%s`
}

TEST(Conditions, TextEqualsOrHasAWord) {
  const Row cells{"Red CHRISTMAS tree", "christmassy", "Drama|Sci-Fi", "\u00C4PFEL, rot", "C++;Go", "C"};
  EXPECT_EQ(rows_kept("has christmas", cells), "0");
  EXPECT_EQ(rows_kept("has sci-fi", cells), "2");
  EXPECT_EQ(rows_kept("HAS \u00E4pfel", cells), "3");
  EXPECT_EQ(rows_kept("has c++", cells), "4");
  EXPECT_EQ(rows_kept("= 'Red CHRISTMAS tree'", cells), "0");
}

TEST(Conditions, ABadOneIsNamed) {
  EXPECT_THAT(rows_kept("", {"1"}), HasSubstr("is no condition"));
  EXPECT_THAT(rows_kept("> cheap", {"1"}), HasSubstr("no number or date"));
  EXPECT_THAT(rows_kept("= 1 and to = 2", {"1"}), HasSubstr("more than one operator"));
  EXPECT_THAT(rows_kept("> 1", {"2", "free"}), HasSubstr("g.txt:3: 'free' is no number"));
  EXPECT_THAT(rows_kept("> 5", {"1", "2"}), HasSubstr("leaves out 2 rows"));
  expect_refusals({{"from,to,price\na,b,1\n", "did you mean 'price'", {"graph.where=prize > 0"}},
                   {"*Vertices 2\n*Edges\n1 2\n", "needs a table", {"graph.where=1 = 1"}}});
}

TEST(Exports, DislikesKeepTheirNodesAndAreNoLinks) {
  const std::string ratings = "user,film,rating\nu,f,5\nu,g,1\nv,f,4\n";
  expect_readings({{ratings, "f-u:5 f-v:4 g", {"graph.dislike_below=3"}},
                   {ratings, "f-u f-v g", {"graph.dislike_below=4", "graph.weighted=false"}}});
  EXPECT_THAT(read_string(ratings, {"graph.dislike_below=3"}).graph.disliked, ElementsAre(Edge{0, 2}));
  expect_refusals({{"a b\n", "no weights", {"graph.dislike_below=3"}}, {"a b -1\n", "graph.dislike_below=0"}});
  const std::string clicks = "user,item,label\nu,a,0\nu,b,1\n";
  expect_refusals({{clicks, "graph.where='label = 1'"}});
  expect_readings({{clicks, "b-u", {"graph.where=label = 1"}}});
}

TEST(Exports, Baskets) {
  const Settings baskets{"graph.format=baskets"};
  expect_readings({{"oat milk\nrye bread\noat milk,jam,,\n",
                    "basket:1-oat milk basket:2-rye bread basket:3-jam basket:3-oat milk", baskets},
                   {"1 2\n2\n", "1-basket:1 2-basket:1 2-basket:2", baskets},
                   {"Item 1,Item 2\njam,NaN\n", "basket:1-jam", baskets}});
  EXPECT_THAT(read_string("May\n\njam,tea\n", baskets).reading.warnings, ElementsAre(HasSubstr("graph.skip_lines=1")));
}

TEST(Exports, JsonAsProgramsWriteIt) {
  expect_readings(
      {{R"([{"user": {"id": 1}, "item": "p", "rating": 2}, {"item": "q", "user": {"id": 1}}])", "1-p:2 1-q"},
       {R"({"from": "a", "to": "b"})", "a-b"},
       {R"([["from", "to"], ["a", "b"]])", "a-b"},
       {"[\"a\", \"b\"]\n[\"b\", 3]\n", "3-b a-b"},
       {R"([["a", "b"], ["b", "c", 2]])", "a-b b-c:2"},
       {R"([["a", "b", {"weight": 2}]])", "a-b:2"},
       {R"([{"data": {"id": "a"}}, {"data": {"source": "a", "target": "b"}}])", "a-b"},
       {R"({"nodes": [{"id": 1, "x": NaN}, {"id": 0, "x": -Infinity}], "links": [[1, 0]]})", "0-1"},
       {"[[100000000000000000000001, 100000000000000000000002]]",
        "100000000000000000000001-100000000000000000000002"}});
  EXPECT_EQ(read_string(R"({"u1": ["a", "b", "c"], "u2": ["a", "b", "c"]})").graph.edges(), 6);
  const GraphFile cytoscape = read_string(
      R"({"elements": {"nodes": [{"data": {"id": "2"}}, {"data": {"id": "0"}}, {"data": {"id": "1"}}], "edges": [{"data": {"source": 2, "target": 0}}]}})");
  EXPECT_EQ(edge_text(cytoscape.graph), "0-2 1");
  expect_refusals({{"{\"from\": 1, \"to\": 2}\n{\"from\": 2, \"to\": 3, \"x\": }\n", ":2: not valid JSON"},
                   {R"([{"from": 1, "to": 2}, {"from": 2, "to": 3})", "cut short"},
                   {"{\"from\": 1, \"to\": 2, \"weight\": 1}\n{\"from\": 2, \"to\": 3, \"weight\": Infinity}\n",
                    ":2: .*not finite"}});
}

TEST(Exports, JsonBetweenRemarksIsStillJson) {
  const std::string record = R"({"from": "a", "to": "b"})";
  const std::vector<std::string> layouts = {record,
                                            "[" + record + "]",
                                            "[\n  // first\n" + record + "\n]",
                                            record + "\n# more\n" + record,
                                            "[\"a\", \"b\"]\n[\"b\", \"a\"]",
                                            R"({"nodes": ["a", "b"], "links": [)" + record + "]}"};
  for (const std::string& json : layouts) {
    expect_readings({{"// exported today\n\n" + json + "\n", "a-b"},
                     {"# exported today\n" + json, "a-b"},
                     {"```json\n" + json + "\n```\n", "a-b"},
                     {"Our links\n" + json + "\n", "a-b", {"graph.skip_lines=1"}}});
  }
  expect_refusals({{"// today\n" + record + "\n{\"from\": }\n", ":3: not valid JSON"}});
}

TEST(Exports, PiecesOfPrintedValuesAreNoNames) {
  expect_refusals({{"('a', 'b')\n('b', 'c')\n", ":1: .*cuts through brackets"},
                   {"{'from': 'a', 'to': 'b'}\n{'from': 'b', 'to': 'c'}\n", "cuts through brackets"},
                   {"Our links\n{\"from\": 1, \"to\": 2}\n{\"from\": 2, \"to\": 3}\n", ":2: .*graph.skip_lines"},
                   {"links=[{\"from\":1,\"to\":2}]\n", "cuts through brackets"},
                   {"['milk', 'tea']\n['tea', 'jam', 'egg']\n", "cuts through brackets", {"graph.format=baskets"}}});
  expect_readings(
      {{"(0, 0)\t(0, 1)\n", "(0, 0)-(0, 1)"}, {"\"(0, 5]\",a\n", "(0, 5]-a"}, {"( a\n( b\n( )\n", "(-) (-a (-b"}});
}

TEST(Exports, NodesThatLookAlikeArePointedOut) {
  for (const std::string twins : {"Jos\u00E9,a\nJose\u0301,b\n", "ab,c\n\uFF41\uFF42,d\n"})
    EXPECT_THAT(read_string(twins).reading.warnings, testing::ElementsAre(testing::HasSubstr("Unicode forms")));
  for (const std::string distinct : {"Jos\u00E9,a\nJose,b\n", "ma\u0301,a\nma\u0300,b\n"})
    EXPECT_THAT(read_string(distinct).reading.warnings, testing::IsEmpty());
  EXPECT_THAT(read_string("inc,a\ninc.,b\n").reading.notes, testing::Contains(testing::HasSubstr("'inc.' and 'inc'")));
}

TEST(Exports, JsonIsReadAsPythonWritesIt) {
  expect_readings(
      {{R"([{"from": 123456789012345678901, "to": -7, "x": [NaN, -Infinity]}, {"from": "\u00e9", "to": 1.0}])",
        "-7-123456789012345678901 1-\u00e9"},
       {R"({"nodes": [], "links": [{"source": 1, "target": 2.5, "weight": NaN}]})", "1-2.5"}});
  expect_refusals({{"{\"from\": 1, \"to\": 2}\n{\"from\": 1,\n\"to\": 2,}\n", ":3: not valid JSON"},
                   {R"({"from": "\udc00", "to": 2})", "not valid JSON"},
                   {R"({"from": NaN.5, "to": 2})", "not valid JSON"},
                   {R"({"from": 1e999, "to": 2})", "too large"},
                   {std::string(1000, '['), "nest deeper"}});
}

TEST(Exports, AColumnIsNamedInAnyCaseAndForm) {
  expect_readings({{"a,b,Gro\u0308\u00DFe\nx,y,z\n", "x-z", {"graph.source=a", "graph.target=GR\u00D6SSE"}}});
}

TEST(Exports, TurtleIsNeverHalfRead) {
  for (const std::string rest : {"<http://b> , <http://c> .", "<http://b> ; <http://q> <http://c> .",
                                 "\"x\", <http://c> .", "<http://b> . <http://b> <http://p> <http://c> .",
                                 "<http://b> ;\n <http://q> <http://c> .", "[ <http://q> <http://c> ] ."}) {
    expect_refusals({{"<http://a> <http://p> " + rest + "\n", "Turtle"}});
  }
  expect_refusals({{"PREFIX e: <http://e/>\ne:a e:p e:b .\n", "Turtle"}});
  expect_readings({{"<http://a> <http://p> <http://b> <http://g> . # seen\n<http://a> <http://p> \"x, \\\"y\"@en .\n",
                    "http://a>http://b"},
                   {"p\tedge\t2\t1\ne\t1\t2\n", "1-2"}});
}

TEST(Exports, LabelsAsTheyAreExported) {
  const auto classes = [](const std::string& text, const Settings& settings = {}) {
    const Labels labels = read_labels(ByteSource("l", text), config_with(settings));
    std::string found;
    for (std::size_t i = 0; i < labels.nodes.size(); ++i) {
      for (const NodeId label : labels.of(i)) found += fmt::format("{}={} ", labels.nodes[i], labels.classes[label]);
    }
    return found;
  };
  EXPECT_EQ(classes("id:token\tclass:token_seq\n1\tEpics Farce\n", {"labels.list_separator=space"}),
            "1=Epics 1=Farce ");
  EXPECT_EQ(classes("node,class\n1.0,2\n2,NA\n3,4\n"), "1=2 3=4 ");
  for (const std::string twin : {"K\u00d6LN", "Ko\u0308ln", "K\u00f6ln."}) {
    EXPECT_THAT(read_labels(ByteSource("l", "a,K\u00f6ln\nb,Kiel\nc," + twin), {}).warnings,
                ElementsAre(HasSubstr("two classes")));
  }
  EXPECT_EQ(classes(R"({"a": "x", "b": "y"})"), "a=x b=y ");
  EXPECT_EQ(classes(R"({"class": {"7": "x", "9": "y"}})"), "7=x 9=y ");
}

}  // namespace rwne
