#include "rwne/kernels/dense.h"

#include <algorithm>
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
  constexpr std::size_t kBlockRows = 32;  // They stay in the first cache while all of `a` passes.
  if (a.rows == 1) return multiply_by_rows(b, a, out.data(), 1);
  for (std::size_t first = 0; first < b.rows; first += kBlockRows)
    multiply_by_rows(a, b.slice(first, std::min(first + kBlockRows, b.rows)), out.data() + first, b.rows);
}

struct ChosenRows {
  const float* operator[](std::size_t i) const { return table[chosen[i]]; }

  ConstRows table;
  const std::uint32_t* chosen;
  std::size_t rows;
};

// The first direction also brings a block's rows into the cache, and finds their norms.
void cosines(ConstRows directions, ConstRows table, std::span<const std::uint32_t> rows, float* out) {
  constexpr std::size_t kBlockRows = 32;
  constexpr std::size_t kAhead = 8;
  const float* first_direction = directions[0];
  for (std::size_t first = 0; first < rows.size(); first += kBlockRows) {
    const ChosenRows block{table, &rows[first], HWY_MIN(kBlockRows, rows.size() - first)};
    std::array<float, kBlockRows> products{};
    std::array<float, kBlockRows> factors{};
    for (std::size_t i = 0; i < block.rows; i += 4) {
      std::array<const float*, 4> four{};
      for (std::size_t k = 0; k < 4; ++k) {
        four[k] = block[HWY_MIN(i + k, block.rows - 1)];
        prefetch_floats(table[rows[HWY_MIN(first + i + k + kAhead, rows.size() - 1)]], table.columns);
      }
      four_dots<true>({first_direction, first_direction, first_direction, first_direction}, four, table.columns,
                      &products[i], &factors[i]);
    }
    for (std::size_t i = 0; i < kBlockRows; i += hn::Lanes(kFloats)) {
      const Floats square = hn::LoadU(kFloats, &factors[i]);
      const Floats inverse_norm = hn::Div(hn::Set(kFloats, 1), hn::Sqrt(square));
      hn::StoreU(hn::IfThenElseZero(hn::Gt(square, hn::Zero(kFloats)), inverse_norm), kFloats, &factors[i]);
    }
    std::copy_n(products.data(), block.rows, out + first);
    multiply_by_rows(directions.slice(1, directions.rows), block, out + rows.size() + first, rows.size());
    for (std::size_t direction = 0; direction < directions.rows; ++direction) {
      float* own = out + direction * rows.size() + first;
      for (std::size_t i = 0; i < block.rows; ++i) own[i] *= factors[i];
    }
  }
}

// Calls `change` on whole vectors, so that a value's result does not depend on its place.
template <typename Change>
HWY_INLINE void change_each(std::span<float> values, const Change& change) {
  std::size_t i = 0;
  for (; i + hn::Lanes(kFloats) <= values.size(); i += hn::Lanes(kFloats))
    hn::StoreU(change(hn::LoadU(kFloats, &values[i])), kFloats, &values[i]);
  if (i == values.size()) return;
  std::array<float, kMostLanes> rest{};
  std::copy(&values[i], values.data() + values.size(), rest.data());
  hn::StoreU(change(hn::LoadU(kFloats, rest.data())), kFloats, rest.data());
  std::copy_n(rest.data(), values.size() - i, &values[i]);
}

void take_exponentials(std::span<float> values, float factor) {
  change_each(values, [=](Floats some) HWY_ATTR { return hn::Exp(kFloats, hn::Mul(some, hn::Set(kFloats, factor))); });
}

void take_logarithms(std::span<float> values) {
  change_each(values, [](Floats some) HWY_ATTR { return hn::Log(kFloats, some); });
}

void sum_rows(ConstRows table, std::span<const std::uint32_t> rows, const float* weights, float* out) {
  constexpr std::size_t kAhead = 8;
  for_row_sums(table.columns, [&](auto sum) HWY_ATTR {
    for (std::size_t i = 0; i < HWY_MIN(kAhead, rows.size()); ++i) sum.prefetch(table[rows[i]]);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (i + kAhead < rows.size()) sum.prefetch(table[rows[i + kAhead]]);
      sum.add(table[rows[i]], weights[i]);
    }
    sum.store(out);
  });
}

void gather_directions(ConstRows table, std::span<const std::uint32_t> rows, float* out) {
  constexpr std::size_t kAhead = 4;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    prefetch_floats(table[rows[HWY_MIN(i + kAhead, rows.size() - 1)]], table.columns);
    const float* row = table[rows[i]];
    const float square = dot(row, row, table.columns);
    scale_row(row, square > 0 ? 1 / std::sqrt(square) : 0, table.columns, out + i * table.columns);
  }
}

void set_lengths(Rows rows, float length) {
  for (std::size_t i = 0; i < rows.rows; ++i) {
    const float square = dot(rows[i], rows[i], rows.columns);
    scale_row(rows[i], square > 0 ? length / std::sqrt(square) : 0, rows.columns, rows[i]);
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

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rwne::kernels {

HWY_EXPORT(dot_products);
HWY_EXPORT(cosines);
HWY_EXPORT(take_exponentials);
HWY_EXPORT(take_logarithms);
HWY_EXPORT(dot_spans);
HWY_EXPORT(all_finite);
HWY_EXPORT(sum_rows);
HWY_EXPORT(gather_directions);
HWY_EXPORT(set_lengths);
HWY_EXPORT(sigmoids_and_loss);

ConstRows gather_directions(ConstRows table, std::span<const std::uint32_t> rows, std::vector<float>& room) {
  room.resize(rows.size() * table.columns);
  HWY_DYNAMIC_DISPATCH(gather_directions)(table, rows, room.data());
  return {room.data(), rows.size(), table.columns};
}

void sum_rows(ConstRows table, std::span<const std::uint32_t> rows, const float* weights, float* out) {
  HWY_DYNAMIC_DISPATCH(sum_rows)(table, rows, weights, out);
}

double sigmoids_and_loss(std::span<float> margins) { return HWY_DYNAMIC_DISPATCH(sigmoids_and_loss)(margins); }

void dot_products(ConstRows a, ConstRows b, std::span<float> out) { HWY_DYNAMIC_DISPATCH(dot_products)(a, b, out); }

void cosines(ConstRows directions, ConstRows table, std::span<const std::uint32_t> rows, std::span<float> out) {
  if (directions.rows > 0) HWY_DYNAMIC_DISPATCH(cosines)(directions, table, rows, out.data());
}

void take_exponentials(std::span<float> values, float factor) {
  HWY_DYNAMIC_DISPATCH(take_exponentials)(values, factor);
}

void take_logarithms(std::span<float> values) { HWY_DYNAMIC_DISPATCH(take_logarithms)(values); }

float dot(std::span<const float> a, std::span<const float> b) { return HWY_DYNAMIC_DISPATCH(dot_spans)(a, b); }

bool all_finite(std::span<const float> values) { return HWY_DYNAMIC_DISPATCH(all_finite)(values); }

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

void set_lengths(Rows rows, float length) { HWY_DYNAMIC_DISPATCH(set_lengths)(rows, length); }

}  // namespace rwne::kernels
#endif
