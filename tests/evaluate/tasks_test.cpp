#include "rwne/evaluate/tasks.h"

#include "helpers.h"
#include "rwne/evaluate/evaluate.h"
#include "rwne/evaluate/numpy_shuffle.h"

namespace rwne {

TEST(Evaluate, ShufflesAsNumPyDoes) {
  EXPECT_THAT(numpy_permutation(10, 0), ElementsAre(4, 6, 2, 7, 3, 5, 9, 0, 8, 1));
  EXPECT_THAT(numpy_permutation(10, 7), ElementsAre(8, 0, 7, 1, 3, 6, 2, 4, 5, 9));
}

TEST(Evaluate, NormalisedMutualInformation) {
  const std::vector<NodeId> truth{0, 0, 1, 1};
  EXPECT_NEAR(normalised_mutual_information(truth, std::vector<NodeId>{5, 5, 2, 2}), 1, 1e-12);
  EXPECT_NEAR(normalised_mutual_information(truth, std::vector<NodeId>{0, 1, 0, 1}), 0, 1e-12);
  // One bit is shared, and the entropies are 1 and 1.5 bits.
  EXPECT_NEAR(normalised_mutual_information(truth, std::vector<NodeId>{0, 0, 1, 2}), 0.8, 1e-12);
}

TEST(Evaluate, LinkScoresCountTiesAsHalfAndAgainstHits) {
  const LinkScores scores = rank_links(std::vector<float>{4, 2}, {1, 2, 3}, std::vector<std::int64_t>{1, 2, 3});
  EXPECT_DOUBLE_EQ(scores.auc, (3 + 1.5) / 6);
  EXPECT_THAT(scores.hits, ElementsAre(0.5, 0.5, 1));
}

TEST(Evaluate, ReconstructionByInnerProductAndWithTies) {
  Dataset dataset;
  dataset.graph = read_string("a b\nb c\n").graph;
  Vectors vectors{dataset.graph.names, Matrix(3, 1)};
  for (std::size_t row = 0; row < 3; ++row) vectors.values[row][0] = static_cast<float>(row + 1);
  // By inner product, a ranks c before b; b and c find their neighbours first. All cosines tie.
  EXPECT_DOUBLE_EQ(evaluate(Answerer::borrowing(vectors), dataset, config_with({"evaluate.similarity=dot"}))["map"],
                   (0.5 + 1 + 1) / 3);
  vectors.values[2][0] = 4;
  EXPECT_DOUBLE_EQ(evaluate(Answerer::borrowing(vectors), dataset, {})["map"], (0.5 + 1 + 0.5) / 3);
}

// Vectors that only know the sides tell an edge from a pair within a side, but not from one across.
TEST(Links, NonEdgesOfATwoSidedGraphCrossItsSides) {
  const Graph graph = read_string("1 1\n2 2\n3 3\n4 4\n", {"graph.sides=true"}).graph;
  Matrix vectors(graph.nodes(), 1);
  std::vector<NodeId> rows;
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    vectors[node][0] = graph.kinds.of[node] == 0 ? 1 : -1;
    rows.push_back(node);
  }
  const std::vector<Edge> held_out(40, {0, 3});
  EXPECT_EQ(predict_links({graph, held_out, vectors.view(), rows, std::vector<float>(8, 1)}, Config().evaluate).auc,
            0.5);
}

}  // namespace rwne
