#include "rwne/kernels/dense.h"

#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rwne/kernels/dense.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
#include "rwne/kernels/row_ops.inc"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

void dot_products(ConstRows a, ConstRows b, std::span<float> out) {
  std::array<const float*, 32> block{};  // Stays in the first cache while all of `a` passes.
  for (std::size_t first = 0; first < b.rows; first += block.size()) {
    const std::size_t count = std::min(block.size(), b.rows - first);
    for (std::size_t j = 0; j < count; ++j) block[j] = b[first + j];
    for (std::size_t i = 0; i < a.rows; i += 4) {
      std::array<const float*, 4> xs{};
      std::array<float*, 4> outs{};
      for (std::size_t k = 0; k < 4; ++k) {
        const std::size_t row = std::min(i + k, a.rows - 1);
        xs[k] = a[row];
        outs[k] = &out[row * b.rows + first];
      }
      if (i + 1 < a.rows) {
        dots_of_four(xs.data(), block.data(), count, a.columns, outs.data());
      } else {
        std::array<float, 32> products{};
        dots<false>(xs[0], block.data(), count, a.columns, products.data(), nullptr);
        std::copy_n(products.data(), count, outs[0]);
      }
    }
  }
}

void sum_rows(ConstRows table, std::span<const std::uint32_t> rows, const float* weights, float* out) {
  // The sum so far goes in as the first row of each piece.
  std::array<const float*, 32> piece{out};
  std::array<float, 32> factors{1};
  std::fill_n(out, table.columns, 0.0F);
  for (std::size_t i = 0; i < rows.size();) {
    std::size_t count = 1;
    for (; count < piece.size() && i < rows.size(); ++count, ++i) {
      piece[count] = table[rows[i]];
      factors[count] = weights[i];
      prefetch_floats(piece[count], table.columns);
    }
    weighted_sum(piece.data(), factors.data(), count, table.columns, out);
  }
}

void gather_directions(ConstRows table, std::span<const std::uint32_t> rows, float* out) {
  constexpr std::size_t kAhead = 4;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    prefetch_floats(table[rows[HWY_MIN(i + kAhead, rows.size() - 1)]], table.columns);
    const float* row = table[rows[i]];
    float* direction = out + i * table.columns;
    const float square = dot(row, row, table.columns);
    const float factor = square > 0 ? 1 / std::sqrt(square) : 0;
    for_lanes(0, table.columns, [=](auto tag, std::size_t at) HWY_ATTR {
      hn::StoreU(hn::Mul(hn::LoadU(tag, row + at), hn::Set(tag, factor)), tag, direction + at);
    });
  }
}

void gather_rows(ConstRows table, std::span<const std::uint32_t> rows, StoredRows out) {
  constexpr std::size_t kAhead = 8;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    prefetch_floats(table[rows[HWY_MIN(i + kAhead, rows.size() - 1)]], table.columns);
    const std::span<const float> row = table.row(rows[i]);
    if (!out.is_half()) {
      std::copy(row.begin(), row.end(), out.floats(i));
      continue;
    }
    std::uint16_t* halves = out.halves(i);
    for (std::size_t column = 0; column < row.size(); ++column) halves[column] = to_bfloat16(row[column]);
  }
}

double sigmoids_and_loss(std::span<float> margins) {
  Floats sum = hn::Zero(kFloats);
  const Floats zero = hn::Zero(kFloats);
  const Floats one = hn::Set(kFloats, 1);
  std::size_t i = 0;
  for (; i + hn::Lanes(kFloats) <= margins.size(); i += hn::Lanes(kFloats)) {
    const Floats margin = hn::LoadU(kFloats, &margins[i]);
    const Floats decay = hn::Exp(kFloats, hn::Max(hn::Neg(hn::Abs(margin)), hn::Set(kFloats, -30)));
    sum = hn::Add(sum, hn::Add(hn::Max(margin, zero), hn::Log1p(kFloats, decay)));
    hn::StoreU(hn::Div(hn::IfThenElse(hn::Gt(margin, zero), one, decay), hn::Add(one, decay)), kFloats, &margins[i]);
  }
  double loss = sum_lanes(sum);
  for (; i < margins.size(); ++i) {
    loss += std::max(margins[i], 0.0F) + std::log1p(std::exp(-std::abs(margins[i])));
    margins[i] = 1 / (1 + std::exp(-margins[i]));
  }
  return loss;
}

float dot_spans(std::span<const float> a, std::span<const float> b) { return dot(a.data(), b.data(), a.size()); }

bool all_finite(std::span<const float> values) {
  bool finite = true;
  for_lanes(0, values.size(), [&](auto tag, std::size_t at) HWY_ATTR {
    finite &= hn::AllTrue(tag, hn::IsFinite(hn::LoadU(tag, &values[at])));
  });
  return finite;
}

// `Count` vectors of each row, from `column` on, which stay in registers while the neighbours pass.
template <std::size_t Count, typename Tag>
HWY_INLINE void average_columns(Tag tag, const ArcView graph, ConstRows table, std::size_t column, NodeId begin,
                                float self_weight, Rows out, const ForeignRows& foreign) {
  constexpr std::size_t kAhead = 12;
  constexpr std::size_t kForeignAhead = 3;
  const NodeId first = foreign.first_held;
  std::size_t foreign_arcs = 0;
  const std::size_t lanes = hn::Lanes(tag);
  const NodeId* targets = graph.targets.data();
  const std::size_t last_arc = graph.targets.size() - 1;
  for (std::size_t row = 0; row < out.rows; ++row) {
    const std::size_t node = begin + row;
    const bool is_alone = graph.degree(node) == 0;
    const double strength = graph.weighted() ? graph.strength(node) : static_cast<double>(graph.degree(node));
    const double share = is_alone ? 0 : (1 - self_weight) / strength;
    const auto own = hn::Set(tag, is_alone ? 1 : self_weight);
    auto s0 = hn::Zero(tag), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0;
    const auto each = [&](const auto& act) HWY_ATTR {
      act(s0, 0);
      if (Count > 1) act(s1, lanes);
      if (Count > 2) act(s2, 2 * lanes);
      if (Count > 2) act(s3, 3 * lanes);
      if (Count > 4) act(s4, 4 * lanes);
      if (Count > 4) act(s5, 5 * lanes);
      if (Count > 4) act(s6, 6 * lanes);
      if (Count > 4) act(s7, 7 * lanes);
    };
    const float* self = table[node - first] + column;
    each([&](auto& sum, std::size_t at) HWY_ATTR { sum = hn::Mul(own, hn::LoadU(tag, self + at)); });
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
      const std::size_t ahead = targets[HWY_MIN(arc + kAhead, last_arc)] - first;
      prefetch_floats(table[HWY_MIN(ahead, table.rows - 1)] + column, Count * lanes);
      const auto weight = hn::Set(tag, static_cast<float>(graph.weighted() ? share * graph.weights[arc] : share));
      const auto add = [&](const float* other) HWY_ATTR {
        each([&](auto& sum, std::size_t at) HWY_ATTR { sum = hn::MulAdd(weight, hn::LoadU(tag, other + at), sum); });
      };
      const std::size_t held = targets[arc] - first;
      if (HWY_LIKELY(held < table.rows)) {
        add(table[held] + column);
        continue;
      }
      const std::span<const NodeId> rows = foreign.row_of_arc;
      prefetch_row(foreign.rows, rows[HWY_MIN(foreign_arcs + kForeignAhead, rows.size() - 1)]);
      const NodeId other = rows[foreign_arcs++];
      if (foreign.rows.is_half()) {
        const std::uint16_t* halves = foreign.rows.halves(other) + column;
        each([&](auto& sum, std::size_t at) HWY_ATTR { sum = hn::MulAdd(weight, load_halves(tag, halves + at), sum); });
      } else {
        add(foreign.rows.floats(other) + column);
      }
    }
    each([&](auto& sum, std::size_t at) HWY_ATTR { hn::StoreU(sum, tag, out[row] + column + at); });
  }
}

void average_neighbours(const ArcView& graph, ConstRows table, NodeId begin, float self_weight, Rows out,
                        const ForeignRows& foreign) {
  const std::size_t lanes = hn::Lanes(kFloats);
  std::size_t at = 0;
  for (; at + 8 * lanes <= table.columns; at += 8 * lanes)
    average_columns<8>(kFloats, graph, table, at, begin, self_weight, out, foreign);
  for (; at + 4 * lanes <= table.columns; at += 4 * lanes)
    average_columns<4>(kFloats, graph, table, at, begin, self_weight, out, foreign);
  for (; at + 2 * lanes <= table.columns; at += 2 * lanes)
    average_columns<2>(kFloats, graph, table, at, begin, self_weight, out, foreign);
  const hn::CappedTag<float, 8> eight;
  for (; at + hn::Lanes(eight) <= table.columns; at += hn::Lanes(eight))
    average_columns<1>(eight, graph, table, at, begin, self_weight, out, foreign);
  for (; at < table.columns; ++at) average_columns<1>(kOneFloat, graph, table, at, begin, self_weight, out, foreign);
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rwne::kernels {

HWY_EXPORT(dot_products);
HWY_EXPORT(dot_spans);
HWY_EXPORT(all_finite);
HWY_EXPORT(average_neighbours);
HWY_EXPORT(sum_rows);
HWY_EXPORT(gather_directions);
HWY_EXPORT(gather_rows);
HWY_EXPORT(sigmoids_and_loss);

ConstRows gather_directions(ConstRows table, std::span<const std::uint32_t> rows, std::vector<float>& room) {
  room.resize(rows.size() * table.columns);
  HWY_DYNAMIC_DISPATCH(gather_directions)(table, rows, room.data());
  return {room.data(), rows.size(), table.columns};
}

void sum_rows(ConstRows table, std::span<const std::uint32_t> rows, const float* weights, float* out) {
  HWY_DYNAMIC_DISPATCH(sum_rows)(table, rows, weights, out);
}

void gather_rows(ConstRows table, std::span<const std::uint32_t> rows, StoredRows out) {
  HWY_DYNAMIC_DISPATCH(gather_rows)(table, rows, out);
}

double sigmoids_and_loss(std::span<float> margins) { return HWY_DYNAMIC_DISPATCH(sigmoids_and_loss)(margins); }

void dot_products(ConstRows a, ConstRows b, std::span<float> out) { HWY_DYNAMIC_DISPATCH(dot_products)(a, b, out); }

float dot(std::span<const float> a, std::span<const float> b) { return HWY_DYNAMIC_DISPATCH(dot_spans)(a, b); }

bool all_finite(std::span<const float> values) { return HWY_DYNAMIC_DISPATCH(all_finite)(values); }

void average_neighbours(const ArcView& graph, ConstRows table, NodeId begin, float self_weight, Rows out,
                        const ForeignRows& foreign) {
  HWY_DYNAMIC_DISPATCH(average_neighbours)(graph, table, begin, self_weight, out, foreign);
}

bool all_finite(StoredRows table) {
  if (!table.is_half()) return all_finite(std::span<const float>(table.floats(0), table.floats(table.rows)));
  constexpr std::uint16_t kExponent = 0x7F80;
  const auto is_special = [](std::uint16_t half) { return (half & kExponent) == kExponent; };
  return std::count_if(table.halves(0), table.halves(table.rows), is_special) == 0;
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
