#include <cmath>

#include "rwne/search/kmeans.h"
#include "rwne/support/borrowed.h"
#include "rwne/support/table_writer.h"
#include "rwne/vectors/onnx.h"
#include "small_graphs.h"

namespace rwne {

TEST(Similar, TheScanIsExactAndTheIndexNearly) {
  const Vectors vectors = blobs(3000, 20, 1);
  ThreadPool pool(2);
  const NeighbourSearch search(vectors.values.view(), all_rows(3000));
  const IndexCells cells = cut_into_cells(vectors.values.view(), all_rows(3000), pool, {});
  const auto exact = search.search(all_rows(50), 10);
  const auto indexed = search.through(borrowed(cells), cells.reach).search(all_rows(50), 10);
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
  EXPECT_FLOAT_EQ(walks.after_three(graph.names.number_of("a")).chance, 1.0F / 8) << "none passes through its start";
}

TEST(ShortWalks, FromAHubTheyFollowTheArcsThatCarryMost) {
  std::string edges;
  for (int i = 0; i < 1000; ++i) edges += fmt::format("hub near{0} {1}\nnear{0} far{0} {1}\n", i, i == 999 ? 1001 : 1);
  const Graph graph = read_string(edges).graph;
  std::vector<float> strengths(graph.nodes());
  for (std::size_t node = 0; node < graph.nodes(); ++node) strengths[node] = static_cast<float>(graph.strength(node));
  ShortWalks walks(graph, strengths);
  walks.start_from(graph.names.number_of("hub"));
  EXPECT_FLOAT_EQ(walks.after_two(graph.names.number_of("far999")).chance, 1001.0F / 2000 / 2);
}

// The sum of squared distances to the clusters' means, and the points that are nearer to another cluster's mean.
std::pair<double, int> inertia_and_misplaced(ConstRows points, std::span<const NodeId> assignment,
                                             std::size_t clusters) {
  Matrix means(clusters, points.columns);
  for (std::size_t row = 0; row < points.rows; ++row) {
    const auto size = static_cast<float>(std::count(assignment.begin(), assignment.end(), assignment[row]));
    for (std::size_t i = 0; i < points.columns; ++i) means[assignment[row]][i] += points[row][i] / size;
  }
  std::pair<double, int> result;
  for (std::size_t row = 0; row < points.rows; ++row) {
    std::vector<double> distances(clusters);
    for (std::size_t cluster = 0; cluster < clusters; ++cluster) {
      for (std::size_t i = 0; i < points.columns; ++i)
        distances[cluster] += std::pow(points[row][i] - means[cluster][i], 2);
    }
    result.first += distances[assignment[row]];
    result.second += *std::min_element(distances.begin(), distances.end()) < distances[assignment[row]] ? 1 : 0;
  }
  return result;
}

TEST(KMeans, EndsWithEachPointAtItsNearestMeanAndMostlyFindsPlantedClusters) {
  const Vectors vectors = blobs(240, 12, 0.6);
  std::vector<NodeId> planted(240);
  for (NodeId row = 0; row < 240; ++row) planted[row] = row % 12;
  const double least = inertia_and_misplaced(vectors.values.view(), planted, 12).first;
  ThreadPool pool(1);
  const KMeans kmeans(Matrix::copy_of(vectors.values.view()), pool);
  int successes = 0;
  for (int seed = 0; seed < 40; ++seed) {
    const auto [inertia, misplaced] =
        inertia_and_misplaced(vectors.values.view(), kmeans.run(12, Random(seed, Stream::kQuery)), 12);
    EXPECT_EQ(misplaced, 0);
    successes += inertia < 1.001 * least ? 1 : 0;
  }
  EXPECT_GE(successes, 30) << "one start alone often fails";
}

TEST(Cluster, FindsTheNumberOfPlantedClusters) {
  const std::vector<NodeId> found = cluster_nodes(blobs(700, 7, 0.2));
  EXPECT_EQ(*std::max_element(found.begin(), found.end()), 6);
  for (std::size_t row = 7; row < 700; ++row) ASSERT_EQ(found[row], found[row % 7]);
}

TEST(Cluster, GoesByDirectionAndNumbersTheLargestFirst) {
  const Vectors vectors =
      vectors_of({{"a", {0, 1}}, {"b", {1, 0}}, {"c", {90, 1}}, {"d", {-1, -1}}, {"e", {1, 80}}, {"f", {2, 0}}});
  EXPECT_THAT(cluster_nodes(vectors, 3), ElementsAre(1, 0, 0, 2, 1, 0));
  EXPECT_THAT(message_of([&] { cluster_nodes(vectors, 7); }), HasSubstr("ask for fewer"));
}

TEST(Classify, GivesEveryLikelyLabelWithTheLikeliestFirst) {
  // The first number decides "x", and the second "y".
  std::vector<std::pair<std::string, std::vector<float>>> rows{{"both", {2, 5}}, {"only x", {3, -3}}};
  LabelsBuilder labels;
  labels.add("no vector", "unused");
  for (int i = 0; i < 30; ++i) {
    rows.push_back({std::to_string(i), {i % 3 == 1 ? -3.0F : 3.0F, i % 3 == 0 ? -3.0F : 3.0F}});
    if (i % 3 != 1) labels.add(rows.back().first, "x");
    if (i % 3 != 0) labels.add(rows.back().first, "y");
  }
  const Classification found = classify_nodes(vectors_of(rows), labels.build());
  std::vector<std::pair<NodeId, NodeId>> predicted;
  for (const auto& prediction : found.predictions) predicted.emplace_back(prediction.row, prediction.label);
  EXPECT_THAT(predicted, ElementsAre(testing::Pair(0, 2), testing::Pair(0, 1), testing::Pair(1, 1)));
  EXPECT_EQ(std::tuple(found.is_multi_label, found.labelled_nodes, found.micro_f1), std::tuple(true, 30, 1));
}

TEST(Classify, WithVectorsThatSayNothingAClassIsAsLikelyAsItIsCommon) {
  Vectors vectors{{}, Matrix(1001, 2)};
  LabelsBuilder labels;
  for (int i = 0; i <= 1000; ++i) vectors.names.add(std::to_string(i));
  for (int i = 0; i < 1000; ++i) labels.add(std::to_string(i), i % 10 == 0 ? "rare" : "common");
  const Classification::Prediction found = classify_nodes(vectors, labels.build()).predictions.at(0);
  EXPECT_EQ(found.label, 1);
  EXPECT_NEAR(found.probability, 0.9, 0.01);
}

TEST(Classify, ItsScoreIsOfLabelsThatItHasNotSeen) {
  // With more dimensions than nodes, any labels can be learnt by heart, and these are unrelated to the vectors.
  const Vectors vectors = blobs(100, 1, 20, 200);
  LabelsBuilder labels;
  for (int i = 0; i < 100; ++i) labels.add(std::to_string(i), std::to_string(i % 2));
  EXPECT_NEAR(classify_nodes(vectors, labels.build()).micro_f1, 0.5, 0.15);
}

TEST(Classify, AveragePrecisionGivesEqualScoresTheirLastPlace) {
  const ClassScore score = score_of_list(0, {{1, false}, {4, true}, {2, true}, {3, false}, {2, false}});
  EXPECT_DOUBLE_EQ(score.average_precision, (1.0 + 2.0 / 4) / 2);
  EXPECT_DOUBLE_EQ(score.base_rate, 0.4);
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
