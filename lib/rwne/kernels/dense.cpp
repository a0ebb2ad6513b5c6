#include "rwne/kernels/dense.h"

#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rwne/kernels/dense.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "rwne/kernels/row_ops.inc"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

void dot_products(ConstRows a, ConstRows b, std::span<float> out) {
  std::array<const float*, 32> block{};  // Stays in the first cache while all of `a` passes.
  for (std::size_t first = 0; first < b.rows; first += block.size()) {
    const std::size_t count = std::min(block.size(), b.rows - first);
    for (std::size_t j = 0; j < count; ++j) block[j] = b[first + j];
    for (std::size_t i = 0; i < a.rows; ++i)
      dots<false>(a[i], block.data(), count, a.columns, &out[i * b.rows + first], nullptr);
  }
}

float dot_spans(std::span<const float> a, std::span<const float> b) { return dot(a.data(), b.data(), a.size()); }

bool all_finite(std::span<const float> values) {
  bool finite = true;
  for_lanes(0, values.size(), [&](auto tag, std::size_t at) HWY_ATTR {
    finite &= hn::AllTrue(tag, hn::IsFinite(hn::LoadU(tag, &values[at])));
  });
  return finite;
}

void average_neighbours(const Graph& graph, ConstRows table, NodeId node, float self_weight, float* out) {
  constexpr std::size_t kAhead = 8;
  const std::uint64_t end = graph.offsets[node + 1];
  const double share = graph.degree(node) == 0 ? 0 : (1 - self_weight) / graph.strength(node);
  // The sum so far goes in as the first row of each piece.
  std::array<const float*, 32> rows;
  std::array<float, 32> weights;
  rows[0] = table[node];
  weights[0] = graph.degree(node) == 0 ? 1 : self_weight;
  std::uint64_t arc = graph.offsets[node];
  do {
    std::size_t count = 1;
    for (; count < rows.size() && arc < end; ++count, ++arc) {
      if (arc + kAhead < graph.targets.size()) prefetch_row(table, graph.targets[arc + kAhead]);
      rows[count] = table[graph.targets[arc]];
      weights[count] = static_cast<float>(share * graph.weight(arc));
    }
    weighted_sum(rows.data(), weights.data(), count, table.columns, out);
    rows[0] = out;
    weights[0] = 1;
  } while (arc < end);
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rwne::kernels {

HWY_EXPORT(dot_products);
HWY_EXPORT(dot_spans);
HWY_EXPORT(all_finite);
HWY_EXPORT(average_neighbours);

void dot_products(ConstRows a, ConstRows b, std::span<float> out) { HWY_DYNAMIC_DISPATCH(dot_products)(a, b, out); }

float dot(std::span<const float> a, std::span<const float> b) { return HWY_DYNAMIC_DISPATCH(dot_spans)(a, b); }

bool all_finite(std::span<const float> values) { return HWY_DYNAMIC_DISPATCH(all_finite)(values); }

void average_neighbours(const Graph& graph, ConstRows table, NodeId node, float self_weight, float* out) {
  HWY_DYNAMIC_DISPATCH(average_neighbours)(graph, table, node, self_weight, out);
}

std::vector<float> inverse_norms(ConstRows rows) {
  std::vector<float> inverses(rows.rows);
  for (std::size_t i = 0; i < rows.rows; ++i) {
    const float square = dot(rows.row(i), rows.row(i));
    inverses[i] = square > 0 ? 1 / std::sqrt(square) : 0;
  }
  return inverses;
}

void set_lengths(Rows rows, float length) {
  for (std::size_t i = 0; i < rows.rows; ++i) {
    const float square = dot(rows.row(i), rows.row(i));
    const float factor = square > 0 ? length / std::sqrt(square) : 0;
    for (float& value : rows.row(i)) value *= factor;
  }
}

}  // namespace rwne::kernels
#endif
