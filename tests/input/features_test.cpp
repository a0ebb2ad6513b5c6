#include <cmath>

#include "helpers.h"
#include "rwne/input/nodes/read_features.h"

namespace rwne {

// Each node's cells as "column:value", with a bar after each node.
std::string features_text(const std::string& text) {
  std::string found;
  const std::string error = message_of([&] {
    const Features features = read_features(ByteSource("f", text), read_string("a b\nb c\n").graph, {});
    const SparseRows& matrix = features.matrix;
    for (std::size_t row = 0; row < matrix.rows(); ++row) {
      for (std::uint64_t i = matrix.offsets[row]; i < matrix.offsets[row + 1]; ++i)
        found += fmt::format("{}:{} ", matrix.columns[i], matrix.values[i]);
      found += "|";
    }
    found += fmt::format(" {} {} {}", features.nodes_without, features.unknown_nodes, features.empty_cells);
  });
  return found.empty() ? error : found;
}

TEST(Features, TablesAndIndexedRows) {
  EXPECT_EQ(features_text("age;id;city\n1,5;b;x\n;a;y\n2;zz;x\n"), "0:nan 2:1 |0:1.5 1:1 || 1 1 1");
  EXPECT_EQ(features_text("a 1 0\nb 0 2\nc 3 0\n"), "0:1 1:0 |0:0 1:2 |0:3 1:0 | 0 0 0");
  EXPECT_EQ(features_text("c\t10:2 9:1\na\t10:1\n"), "1:1 ||0:1 1:2 | 1 0 0");
}

TEST(Features, AmountsAndDatesAreNumbers) {
  EXPECT_EQ(features_text("id,price,since\na,$4.50,1970-01-03\nb,$2,1970-02-01\n"), "0:4.5 1:2 |0:2 1:31 || 1 0 0");
}

TEST(Features, WordsCountIfTwoNodesHaveThem) {
  EXPECT_EQ(
      features_text("id,about\na,The red tent and the lamp\nb,One RED stove to cook with\nc,Maps of all the hills\n"),
      "0:1 1:2 |0:1 |1:1 | 0 0 0");
}

TEST(Features, ARowWithoutAnIdIsPassedOver) {
  EXPECT_EQ(features_text("id,x\n-,-\na,2\nNA,3\nb,4\n"), "0:2 |0:4 || 1 0 0");
}

TEST(Features, BadValuesNameTheirLine) {
  EXPECT_THAT(features_text("id,x\na,1\nb,oops\nc,2\n"), HasSubstr("f:3: 'oops'"));
  EXPECT_THAT(features_text("a 1:1\nb 1:x 2:1\n"), HasSubstr("f:2: '1:x'"));
  EXPECT_THAT(features_text("a,1\na,2\n"), HasSubstr("f:2: 'a' has a second row"));
  EXPECT_THAT(features_text("id,x\nq,1\n"), HasSubstr("no node of the graph"));
}

}  // namespace rwne
