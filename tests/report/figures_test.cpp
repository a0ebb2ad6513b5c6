#include <cmath>
#include <numeric>

#include "helpers.h"
#include "rwne/report/axis.h"
#include "rwne/report/node_map.h"
#include "rwne/support/random.h"

namespace rwne {

TEST(Axis, MapsValuesToPixelsWithAMarginAndRoundTicks) {
  const Axis axis({0, 10}, 100, 212, true);
  EXPECT_FALSE(axis.is_log());
  EXPECT_NEAR(axis.at(0), 106, 1e-9);
  EXPECT_NEAR(axis.at(10), 206, 1e-9);
  EXPECT_EQ(axis.at(1e9), 212);
  EXPECT_THAT(axis.ticks(), ElementsAre(0, 2, 4, 6, 8, 10));
  EXPECT_EQ(tick_text(axis.ticks()[0]), "0");
  EXPECT_NEAR(Axis({3, 3}, 200, 0, false).at(3), 100, 1e-9) << "one value lies in the middle";
}

TEST(Axis, TwoDecadesGetALogScale) {
  const Axis axis({1e3, 1e7}, 0, 100, true);
  EXPECT_NEAR(axis.at(1e5), 50, 1e-9);
  std::vector<std::string> texts;
  for (const double tick : axis.ticks()) texts.push_back(tick_text(tick));
  EXPECT_THAT(texts, ElementsAre("1000", "10k", "100k", "1M", "10M"));
  EXPECT_FALSE(Axis({1e3, 1e7}, 0, 100, false).is_log());
}

TEST(NodeMap, KeepsDirectionsTogetherWhateverTheirLengths) {
  constexpr std::size_t kPoints = 120;
  Matrix vectors(kPoints, 8);
  Random random(1, Stream::kInit);
  for (std::size_t i = 0; i < kPoints; ++i) {
    const auto length = static_cast<float>(1 + i % 7 * 10);
    for (float& value : vectors.view().row(i)) value = length * 0.3F * static_cast<float>(random.unit());
    vectors[i][i % 4] += length;
  }
  std::vector<NodeId> rows(kPoints);
  std::iota(rows.begin(), rows.end(), 0);
  const auto places = map_to_plane(vectors.view(), rows);
  EXPECT_EQ(places, map_to_plane(vectors.view(), rows));
  for (const NodeId row : rows) {
    const auto distance = [&](NodeId other) {
      return std::hypot(places[row][0] - places[other][0], places[row][1] - places[other][1]);
    };
    std::vector<NodeId> nearest = rows;
    std::sort(nearest.begin(), nearest.end(), [&](NodeId a, NodeId b) { return distance(a) < distance(b); });
    for (std::size_t i = 0; i < 10; ++i) ASSERT_EQ(nearest[i] % 4, row % 4);
  }
  EXPECT_TRUE(std::isfinite(map_to_plane(vectors.view(), std::span(rows).first(1))[0][0]));
}

}  // namespace rwne
