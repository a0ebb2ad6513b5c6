// No id is invented, and none is merged with another.

#include "input/spellings.h"
#include "rwne/support/random.h"
#include "rwne/vectors/read_vectors.h"

namespace rwne {

TEST(Ids, ThoseThatLostDigitsAreRefused) {
  for (const std::string id : {"1.23457E+11", "1,23457E+11", "1E+11", "1.23457e+06", "9007199254740994.0",
                               "1.2345678901234568e+18", "1e+16"}) {
    expect_refusals({{"customer;product\n17;tent\n" + id + ";tent\n", "lost its last digits"},
                     {"customer;product\nana;tent\n" + id + ";tent\n", "lost its last digits"}});
  }
}

TEST(Ids, ThoseThatKeptTheirDigitsAreRead) {
  for (const auto& [cell, id] : {std::pair<std::string, std::string>{"17.000000000", "17"},
                                 {"0E-9", "0"},
                                 {"1e+05", "100000"},
                                 {"1.234567890120000000e+11", "123456789012"},
                                 {"1.23456E7", "12345600"},
                                 {"1234567890123456789.000000000", "1234567890123456789"},
                                 {"1234567890123456789", "1234567890123456789"},
                                 {"12E34", "12E34"}})
    expect_readings({{"customer,product\n" + cell + ",tent\n", id + "-tent"}});
}

TEST(Ids, AMarkForAMissingOneIsNoNode) {
  for (const std::string mark : {"\\N", "#N/A", "#REF!", "NULL", "N/A", "-", "?"}) {
    expect_readings({{"customer,product\nana,tent\n" + mark + ",lamp\n", "ana-tent"},
                     {"from,to\nc1,p1\n" + mark + ",p2\n", "c1-p1"}});
  }
  EXPECT_EQ(edge_text(read_string("from,to\nis,NULL\nis,?\n").graph), "?-is NULL-is");
}

TEST(Ids, ColumnsNamedForDifferentThingsAreTwoKindsOrDrawAQuestion) {
  for (const std::string header :
       {"keeper,animal", "customer_id,employee_id", "user,destination", "visit,sku/list", "uid,pid"})
    expect_refusals({{header + "\n1,2\n2,3\n", "graph.sides"}});
  EXPECT_TRUE(read_string("product_id,product_category_id\n1,2\n2,3\n").graph.kinds.are_two_sides());
  for (const std::string header : {"first_paper,second_paper", "airport_from,airport_to", "employee_id,manager_id"})
    expect_readings({{header + "\n1,2\n2,3\n", "1-2 2-3"}});
  std::string albums = "band,record\nChicago,Chicago\n";
  for (int row = 0; row < 20; ++row) albums += fmt::format("b{},r{}\n", row, row);
  expect_refusals({{albums, "graph.sides", {"graph.header=true"}}});
}

TEST(Ids, NumberedUsersAndItemsDrawAQuestionAndOneGraphDoesNot) {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    Random random(seed, Stream::kGenerate);
    const auto rows = [&](std::uint32_t sources, std::uint32_t targets, bool is_ordered) {
      std::string text;
      for (int row = 0; row < 1500; ++row) {
        const auto source = random.below(sources);
        const auto target = random.below(targets);
        if (!is_ordered || source < target) text += fmt::format("{} {}\n", source, target);
      }
      return text;
    };
    expect_refusals({{rows(300, 80, false), "graph.sides"},
                     {rows(94, 168, false), "graph.sides"},
                     {"buyer seller\n" + rows(300, 80, false), "graph.sides"}});
    EXPECT_FALSE(read_string(rows(300, 300, false)).graph.kinds.exist());
    EXPECT_FALSE(read_string(rows(100, 300, true)).graph.kinds.exist());
  }
}

TEST(Ids, VectorsMayHaveAnIndexInFront) {
  for (const char* text : {",node,d0,d1\n0,10,1,0\n1,11,0,1\n", "Unnamed: 0,product_id,0,1\n0,10,1,0\n1,11,0,1\n",
                           ",0,1\n10,1.5,0\n11,0,1\n"}) {
    const Vectors vectors = read_vectors(ByteSource("v.csv", text));
    EXPECT_EQ(vectors.names[1], "11") << text;
    EXPECT_EQ(vectors.values.columns(), 2) << text;
  }
  EXPECT_THAT(message_of([] { read_vectors(ByteSource("v.csv", ",node,d0\n0,a,1\n1\n")); }), HasSubstr("v.csv:3"));
}

}  // namespace rwne
