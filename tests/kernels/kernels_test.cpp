#include <limits>
#include <numeric>

#include "helpers.h"
#include "rwne/kernels/adam.h"
#include "rwne/kernels/dense.h"
#include "rwne/kernels/neighbour_means.h"
#include "rwne/kernels/pair_loss.h"
#include "rwne/sampling/pair_sampler.h"
#include "rwne/support/random.h"

namespace rwne {

TEST(Kernels, DotProductsMatchPlainSums) {
  on_every_target([] {
    for (const std::size_t dim : {1, 7, 130}) {
      std::vector<float> values(37 * dim);
      for (std::size_t i = 0; i < values.size(); ++i) values[i] = static_cast<float>(i * 7 % 11) - 5;
      const ConstRows rows{values.data(), 37, dim};
      std::vector<float> out(74);
      kernels::dot_products(rows.slice(0, 2), rows, out);
      for (std::size_t i = 0; i < out.size(); ++i)
        ASSERT_EQ(out[i], std::inner_product(rows[i / 37], rows[i / 37 + 1], rows[i % 37], 0.0F));
      EXPECT_TRUE(kernels::all_finite(values));
      values.back() = std::numeric_limits<float>::quiet_NaN();
      EXPECT_FALSE(kernels::all_finite(values));
    }
  });
}

// A step of 0.001 is an eighth of the gap between bfloat16 numbers near 1.5.
TEST(Kernels, StochasticRoundingKeepsTheMeanOfSmallUpdates) {
  on_every_target([] {
    constexpr std::size_t kRows = 500, kDim = 37;
    std::vector<std::uint16_t> table(kRows * kDim, to_bfloat16(1.5F));
    const std::vector<float> gradient(table.size(), 1);
    Matrix per_row(kRows, kernels::kPerRowColumns);
    std::vector<std::int64_t> rows(kRows);
    std::iota(rows.begin(), rows.end(), 0);
    kernels::adam_rows({{table.data(), kRows, kDim, Precision::kBfloat16}, {}, {}, per_row.view(), {}},
                       {0.001, 0, 0.999, 7}, rows, {gradient.data(), kRows, kDim});
    double sum = 0;
    for (const std::uint16_t half : table) sum += from_bfloat16(half);
    EXPECT_NEAR(sum / static_cast<double>(table.size()), 1.499, 1e-4);
  });
}

TEST(Kernels, AveragesNeighboursByWeight) {
  const Graph graph = read_string("a b 1\na c 3\n").graph;
  std::vector<float> table{10, 4, 8};
  float out = 0;
  kernels::average_neighbours(graph, {table.data(), 3, 1}, 0, {0.25F}, {&out, 1, 1});
  EXPECT_FLOAT_EQ(out, 0.25F * 10 + 0.75F * (4 + 3 * 8) / 4);
}

// Whole numbers of a few bits, with shares in quarters, leave nothing to round.
TEST(Kernels, AveragesNeighboursOfOtherRanksInEitherPrecisionAndAnyWidth) {
  const Graph graph = read_string("a b 1\nb c 1\nb d 2\n").graph;
  const std::vector<NodeId> row_of_arc{1, 0};
  for (const Precision precision : {Precision::kFloat32, Precision::kBfloat16}) {
    for (const std::size_t dim : {1, 7, 8, 37, 128, 255}) {
      Matrix room(5, dim);
      const StoredRows rows(room[0], 5, dim, precision);  // b and c; d and a; the original, and then the result.
      const auto value = [](std::size_t row, std::size_t column) {
        return static_cast<float>((row * 3 + column) % 11) - 4;
      };
      std::vector<float> values(dim);
      for (std::size_t row = 0; row < 5; ++row) {
        for (std::size_t column = 0; column < dim; ++column) values[column] = value(row, column);
        rows.store(row, values);
      }
      kernels::average_neighbours(graph, rows.slice(0, 2), 1, {0.5F, 0.25F}, rows.slice(4, 5),
                                  {1, rows.slice(2, 4), row_of_arc});
      rows.load(4, values);
      for (std::size_t i = 0; i < dim; ++i) {
        const float smoothed = value(0, i) / 2 + (value(3, i) + value(1, i) + 2 * value(2, i)) / 8;
        ASSERT_EQ(values[i], 0.75F * smoothed + 0.25F * value(4, i)) << dim << " columns, at " << i;
      }
    }
  }
}

TEST(Kernels, ACosineIsTheSameAloneAndAmongOthers) {
  Random random(1, Stream::kQuery);
  for (const std::size_t dim : {1, 5, 16, 43, 128}) {
    Matrix table(70, dim);
    for (float& value : table.view().slice(1, 70).values()) value = static_cast<float>(random.unit()) - 0.4F;
    std::vector<std::uint32_t> rows(67);
    std::iota(rows.rbegin(), rows.rend(), 0);
    std::vector<float> room, together(7 * rows.size()), alone(rows.size());
    const ConstRows directions = kernels::gather_directions(table.view(), std::span(rows).first(7), room);
    kernels::cosines(directions, table.view(), rows, together);
    for (std::size_t i = 0; i < 7; ++i) {
      kernels::cosines(directions.slice(i, i + 1), table.view(), rows, alone);
      for (std::size_t j = 0; j < rows.size(); ++j) {
        const auto dot = [&](std::size_t a, std::size_t b) {
          return std::inner_product(table[rows[a]], table[rows[a] + 1], table[rows[b]], 0.0);
        };
        ASSERT_EQ(alone[j], together[i * rows.size() + j]);
        ASSERT_NEAR(alone[j], rows[j] == 0 ? 0 : dot(i, j) / std::sqrt(dot(i, i) * dot(j, j)), 1e-6);
      }
    }
  }
}

// Shifting all vectors' lengths changes no cosine, so each local gradient is at right angles to its vector.
// This needs no LibTorch, and so takes both passes through the sanitizers.
TEST(Kernels, TheLocalGradientIsOrthogonalToItsVector) {
  constexpr std::size_t kDim = 67;
  const Graph graph = ring_graph(50);
  const Config config;
  const Schedule schedule(config, 50);
  Batch batch;
  PairSampler(graph, config, schedule).fill(0, batch);
  std::vector<float> table(50 * kDim);
  Random random(1, Stream::kInit);
  for (float& value : table) value = static_cast<float>(random.unit() - 0.5);
  Matrix saved(kernels::SavedLayout(batch).rows(), kDim);
  std::vector<kernels::GradientTerm> terms(batch.nodes.size());
  std::vector<float> gradient(table.size());
  const kernels::PairLoss loss{&batch, {table.data(), 50, kDim}, {}, 10, 0, saved.view(), terms};
  on_every_target([&] {
    for (std::size_t group = 0; group < batch.groups(); ++group) kernels::forward_group(loss, group);
    const Rows rows{gradient.data(), 50, kDim};
    kernels::backward_rows(loss, 0, 50, 1, rows, {});
    for (std::size_t row = 0; row < 50; ++row) {
      EXPECT_NEAR(kernels::dot(rows.row(row), {loss.embedding.floats(row), kDim}), 0, 1e-3);
      EXPECT_GT(kernels::dot(rows.row(row), rows.row(row)), 1);
    }
  });
}

TEST(Kernels, GatheredRowsHaveLengthOne) {
  Matrix table(3, 19);
  table[0][0] = 3;
  table[0][18] = -4;
  table[2][7] = 0.5;
  std::vector<float> expected(3 * 19);
  expected[7] = 1;
  expected[2 * 19] = 0.6;
  expected[2 * 19 + 18] = -0.8;
  on_every_target([&] {
    std::vector<float> room;
    kernels::gather_directions(table.view(), std::array<std::uint32_t, 3>{2, 1, 0}, room);
    EXPECT_THAT(room, Pointwise(testing::FloatEq(), expected));
  });
}

}  // namespace rwne
