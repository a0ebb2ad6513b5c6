#include "helpers.h"
#include "rwne/rwne.h"
#include "rwne/support/random.h"
#include "rwne/support/table_writer.h"
#include "rwne/vectors/onnx.h"

namespace rwne {

// Points around `centres` random directions, dealt out in turn.
Vectors blobs(std::size_t count, std::size_t centres, double noise) {
  Vectors vectors{{}, Matrix(count, 16)};
  for (std::size_t row = 0; row < count; ++row) {
    vectors.names.add(std::to_string(row));
    Random centre = Random(1, Stream::kInit).fork(row % centres);
    Random own = Random(2, Stream::kInit).fork(row);
    for (float& value : vectors.values.view().row(row))
      value = static_cast<float>(centre.unit() - 0.5 + noise * (own.unit() - 0.5));
  }
  return vectors;
}

TEST(Similar, TheScanIsExactAndTheIndexNearly) {
  const Vectors vectors = blobs(3000, 20, 1);
  ThreadPool pool(2);
  const auto nearest = [&](NeighbourSearch::Method method) {
    return NeighbourSearch(vectors.values.view(), all_rows(3000), 50, method, pool, {}).search(all_rows(50), 10);
  };
  const auto exact = nearest(NeighbourSearch::Method::kExact);
  const auto indexed = nearest(NeighbourSearch::Method::kIndex);
  std::ptrdiff_t found = 0;
  for (NodeId row = 0; row < 50; ++row) {
    const std::vector<Neighbour> expected = most_similar(vectors, row, 10);
    for (std::size_t i = 0; i < 10; ++i) {
      EXPECT_EQ(exact[row][i].other, expected[i].row);
      found += std::count_if(indexed[row].begin(), indexed[row].end(),
                             [&](Answer answer) { return answer.other == expected[i].row; });
    }
  }
  EXPECT_GE(found, 475);
}

TEST(ShortWalks, GiveTheExactChancesOnASmallGraph) {
  const Graph graph = read_string("u a\nu b\nv a\nv c\nw b\nw c\nw d\n").graph;
  std::vector<float> strengths(graph.nodes());
  for (std::size_t node = 0; node < graph.nodes(); ++node) strengths[node] = static_cast<float>(graph.strength(node));
  ShortWalks walks(graph, strengths);
  walks.start_from(graph.names.number_of("w"));
  walks.start_from(graph.names.number_of("u"));
  EXPECT_FLOAT_EQ(walks.after_two(graph.names.number_of("v")).chance, 1.0F / 4);
  EXPECT_FLOAT_EQ(walks.after_three(graph.names.number_of("c")).chance, 1.0F / 8 + 1.0F / 12);
}

TEST(Cluster, FindsTheNumberOfPlantedClusters) {
  const std::vector<NodeId> found = cluster_nodes(blobs(700, 7, 0.2));
  EXPECT_EQ(*std::max_element(found.begin(), found.end()), 6);
  for (std::size_t row = 7; row < 700; ++row) ASSERT_EQ(found[row], found[row % 7]);
}

TEST(Tables, AFormulaStaysTextAndComesBack) {
  EXPECT_EQ(spreadsheet_cell("=1+1", ','), "'=1+1");
  EXPECT_EQ(spreadsheet_cell("-7", ','), "-7");
  for (const std::string name : {"=1+1", "'=x", "'tis"})
    EXPECT_EQ(without_formula_guard(spreadsheet_cell(name, '\t')), name);
}

TEST(Onnx, ALargeTableGoesToASecondFile) {
  const Scratch scratch;
  const Vectors vectors = blobs(50, 2, 1);
  const auto read = [&](std::size_t first, Rows out) {
    std::copy_n(vectors.values[first], out.values().size(), out.data);
  };
  EXPECT_EQ(export_onnx({vectors.names, 16, read}, scratch / "v.onnx", 1000).size(), 2);
  EXPECT_EQ(std::filesystem::file_size(scratch / "v.onnx.data"), 50 * 16 * 4);
  EXPECT_EQ(load_vectors(scratch / "v.onnx").values[49][15], vectors.values[49][15]);
}

}  // namespace rwne
