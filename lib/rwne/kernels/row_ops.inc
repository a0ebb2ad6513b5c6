// Loops over rows of any length, compiled once per Highway target. The guard toggles, as Highway's own do.
#if defined(RWNE_KERNELS_ROW_OPS_INC) == defined(HWY_TARGET_TOGGLE)
#ifdef RWNE_KERNELS_ROW_OPS_INC
#undef RWNE_KERNELS_ROW_OPS_INC
#else
#define RWNE_KERNELS_ROW_OPS_INC
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "rwne/support/stored_rows.h"

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr std::size_t kMostLanes = 16;
inline constexpr hn::CappedTag<float, kMostLanes> kFloats;
inline constexpr hn::CappedTag<float, 1> kOneFloat;
using Floats = hn::Vec<hn::CappedTag<float, kMostLanes>>;

HWY_INLINE float sum_lanes(Floats values) { return hn::GetLane(hn::SumOfLanes(kFloats, values)); }

inline constexpr int kToWrite = 1;

template <int Purpose = 0>
HWY_INLINE void prefetch_bytes(const void* address, std::size_t bytes) {
  const char* start = static_cast<const char*>(address);
  std::size_t i = 0;
  for (; i + 256 <= bytes; i += 256) {
    for (std::size_t line = 0; line < 256; line += 64) __builtin_prefetch(start + i + line, Purpose);
  }
  for (; i < bytes; i += 64) __builtin_prefetch(start + i, Purpose);
  asm volatile("" : : "r"(i));  // GCC takes a function that only prefetches for one without effect, and drops it.
}

template <int Purpose = 0>
HWY_INLINE void prefetch_floats(const float* start, std::size_t count) {
  prefetch_bytes<Purpose>(start, count * sizeof(float));
}

HWY_INLINE void prefetch_row(const StoredRows& table, std::size_t row) {
  prefetch_bytes(table.bytes(row), table.row_bytes());
}

/// From a row in either precision.
template <typename Tag>
HWY_INLINE auto load_values(Tag tag, const float* values) {
  return hn::LoadU(tag, values);
}
template <typename Tag>
HWY_INLINE auto load_values(Tag tag, const std::uint16_t* halves) {
  const hn::Rebind<std::uint16_t, Tag> narrow;
  const hn::Rebind<std::uint32_t, Tag> wide;
  return hn::BitCast(tag, hn::ShiftLeft<16>(hn::PromoteTo(wide, hn::LoadU(narrow, halves))));
}

/// The rows of a table whose precision is known: `Value` is float or std::uint16_t.
template <typename Value>
struct TypedRows {
  explicit TypedRows(const StoredRows& table) : data(reinterpret_cast<Value*>(table.data)), columns(table.columns) {}
  Value* operator[](std::size_t row) const { return data + row * columns; }

  Value* data;
  std::size_t columns;
};

/// Calls `step(tag, i)` over [begin, dim): by whole vectors, then by single floats.
template <typename Step>
HWY_INLINE void for_lanes(std::size_t begin, std::size_t dim, const Step& step) {
  for (; begin + hn::Lanes(kFloats) <= dim; begin += hn::Lanes(kFloats)) step(kFloats, begin);
  for (; begin < dim; ++begin) step(kOneFloat, begin);
}

/// Calls `step(load)` for each vector of a row, where `load(row)` gives that vector. The last is filled up with zeros.
template <typename Step>
HWY_INLINE void for_vectors(std::size_t dim, const Step& step) {
  const std::size_t lanes = hn::Lanes(kFloats);
  std::size_t at = 0;
  for (; at + lanes <= dim; at += lanes) step([&](const auto* row) HWY_ATTR { return load_values(kFloats, row + at); });
  if (HWY_LIKELY(at == dim)) return;
  if (at > 0) {
    const auto is_counted = hn::FirstN(kFloats, at + lanes - dim);
    step([&](const auto* row)
             HWY_ATTR { return hn::IfThenZeroElse(is_counted, load_values(kFloats, row + dim - lanes)); });
    return;
  }
  step([&]<typename Value>(const Value* row) HWY_ATTR {
    Value filled[kMostLanes] = {};
    std::memcpy(filled, row, dim * sizeof(Value));
    return load_values(kFloats, filled);
  });
}

/// `Count` vectors of a weighted sum of rows, from the column `at` on. They stay in registers while the rows pass.
template <std::size_t Count, typename Tag>
struct RowSum {
  HWY_INLINE explicit RowSum(std::size_t column) : at(column) {
    for (std::size_t i = 0; i < Count; ++i) parts[i] = hn::Zero(Tag());
  }
  template <typename Value>
  HWY_INLINE void add(const Value* row, float factor) {
    const auto factors = hn::Set(Tag(), factor);
    for (std::size_t i = 0; i < Count; ++i)
      parts[i] = hn::MulAdd(factors, load_values(Tag(), row + at + i * hn::Lanes(Tag())), parts[i]);
  }
  template <typename Value>
  HWY_INLINE void prefetch(const Value* row) const {
    prefetch_bytes(row + at, Count * hn::Lanes(Tag()) * sizeof(Value));
  }
  HWY_INLINE void store(float* row) const {
    for (std::size_t i = 0; i < Count; ++i) hn::StoreU(parts[i], Tag(), row + at + i * hn::Lanes(Tag()));
  }

  std::size_t at;
  hn::Vec<Tag> parts[Count];
};

/// Calls `fill` with an empty RowSum for each block of `dim` columns. The last two blocks may overlap, so the sum must
/// not be stored into one of its rows.
template <typename Fill>
HWY_INLINE void for_row_sums(std::size_t dim, const Fill& fill) {
  using Tag = std::remove_const_t<decltype(kFloats)>;
  const std::size_t lanes = hn::Lanes(kFloats);
  std::size_t at = 0;
  for (; at + 8 * lanes <= dim; at += 8 * lanes) fill(RowSum<8, Tag>(at));
  if (HWY_LIKELY(at == dim)) return;
  for (; at < dim && dim >= 4 * lanes && at + lanes < dim; at += 4 * lanes)
    fill(RowSum<4, Tag>(HWY_MIN(at, dim - 4 * lanes)));
  for (; at < dim && dim >= lanes; at += lanes) fill(RowSum<1, Tag>(HWY_MIN(at, dim - lanes)));
  for (; at < dim; ++at) fill(RowSum<1, hn::CappedTag<float, 1>>(at));
}

/// out = factor × row
template <typename Value>
HWY_INLINE void scale_row(const Value* row, float factor, std::size_t dim, float* out) {
  for_lanes(0, dim, [=](auto tag, std::size_t at) HWY_ATTR {
    hn::StoreU(hn::Mul(load_values(tag, row + at), hn::Set(tag, factor)), tag, out + at);
  });
}

/// The row as float32: in place, or widened into `room`.
HWY_INLINE const float* floats_of(const StoredRows& table, std::size_t row, float* HWY_RESTRICT room) {
  if (!table.is_half()) return table.floats(row);
  scale_row(table.halves(row), 1, table.columns, room);
  return room;
}

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE
HWY_INLINE void sum_lanes_of_four(Floats a, Floats b, Floats c, Floats d, float* out) {
  out[0] = sum_lanes(a);
  out[1] = sum_lanes(b);
  out[2] = sum_lanes(c);
  out[3] = sum_lanes(d);
}
#else
template <typename Tag>
HWY_INLINE auto fold_to_four(Tag tag, hn::Vec<Tag> values) {
  if constexpr (hn::MaxLanes(tag) <= 4) {
    return values;
  } else {
    const hn::Half<Tag> half;
    return fold_to_four(half, hn::Add(hn::LowerHalf(half, values), hn::UpperHalf(half, values)));
  }
}

/// Four sums across lanes, which share their shuffles.
HWY_INLINE void sum_lanes_of_four(Floats a, Floats b, Floats c, Floats d, float* out) {
  const hn::FixedTag<float, 4> four;
  const auto pair_up = [&](Floats x, Floats y) HWY_ATTR {
    const auto left = fold_to_four(kFloats, x);
    const auto right = fold_to_four(kFloats, y);
    return hn::Add(hn::InterleaveLower(four, left, right), hn::InterleaveUpper(four, left, right));
  };
  const auto first = pair_up(a, b);
  const auto second = pair_up(c, d);
  hn::StoreU(hn::Add(hn::ConcatLowerLower(four, second, first), hn::ConcatUpperUpper(four, second, first)), four, out);
}
#endif

template <typename Value>
HWY_INLINE float dot(const Value* a, const Value* b, std::size_t dim) {
  const std::size_t lanes = hn::Lanes(kFloats);
  const auto add = [&](Floats& sum, std::size_t i)
                       HWY_ATTR { sum = hn::MulAdd(load_values(kFloats, a + i), load_values(kFloats, b + i), sum); };
  Floats s0 = hn::Zero(kFloats), s1 = s0, s2 = s0, s3 = s0;
  std::size_t i = 0;
  for (; i + 4 * lanes <= dim; i += 4 * lanes) {
    add(s0, i);
    add(s1, i + lanes);
    add(s2, i + 2 * lanes);
    add(s3, i + 3 * lanes);
  }
  for (; i + lanes <= dim; i += lanes) add(s0, i);
  float sum = sum_lanes(hn::Add(hn::Add(s0, s1), hn::Add(s2, s3)));
  for (; i < dim; ++i) sum += hn::GetLane(load_values(kOneFloat, a + i)) * hn::GetLane(load_values(kOneFloat, b + i));
  return sum;
}

/// out[k] = xs[k] · rows[k] for four pairs, and with `WithSquares`, squares[k] = rows[k] · rows[k]. Four at a time keep
/// the multipliers busy.
template <bool WithSquares, typename Value>
HWY_INLINE void four_dots(const std::array<const float*, 4>& xs, const std::array<const Value*, 4>& rows,
                          std::size_t dim, float* out, float* squares) {
  Floats d0 = hn::Zero(kFloats), d1 = d0, d2 = d0, d3 = d0, s0 = d0, s1 = d0, s2 = d0, s3 = d0;
  for_vectors(dim, [&](const auto& load) HWY_ATTR {
    const auto add = [&](std::size_t k, Floats& product, Floats& square) HWY_ATTR {
      const Floats other = load(rows[k]);
      product = hn::MulAdd(load(xs[k]), other, product);
      if (WithSquares) square = hn::MulAdd(other, other, square);
    };
    add(0, d0, s0);
    add(1, d1, s1);
    add(2, d2, s2);
    add(3, d3, s3);
  });
  sum_lanes_of_four(d0, d1, d2, d3, out);
  if (WithSquares) sum_lanes_of_four(s0, s1, s2, s3, squares);
}

/// out [a.rows, b.rows] = a × bᵀ, in blocks of 4 × 2 that stay in registers. A short block repeats its last row. Each
/// product is that of four_dots(), to the bit.
template <typename Right>
HWY_INLINE void multiply_by_rows(ConstRows a, const Right& b, float* out, std::size_t out_stride) {
  for (std::size_t row = 0; row < a.rows; row += 4) {
    std::array<std::size_t, 4> rows{};
    for (std::size_t k = 0; k < 4; ++k) rows[k] = HWY_MIN(row + k, a.rows - 1);
    const std::array<const float*, 4> xs{a[rows[0]], a[rows[1]], a[rows[2]], a[rows[3]]};
    float sums[2][4];
    const auto keep = [&](std::size_t column, const float* four) {
      for (std::size_t k = 0; k < 4; ++k) out[rows[k] * out_stride + column] = four[k];
    };
    std::size_t column = 0;
    for (; column + 2 <= b.rows; column += 2) {
      Floats l0 = hn::Zero(kFloats), l1 = l0, l2 = l0, l3 = l0, r0 = l0, r1 = l0, r2 = l0, r3 = l0;
      for_vectors(a.columns, [&](const auto& load) HWY_ATTR {
        const Floats left = load(b[column]);
        const Floats right = load(b[column + 1]);
        const auto add = [&](const float* x, Floats& with_left, Floats& with_right) HWY_ATTR {
          const Floats own = load(x);
          with_left = hn::MulAdd(own, left, with_left);
          with_right = hn::MulAdd(own, right, with_right);
        };
        add(xs[0], l0, r0);
        add(xs[1], l1, r1);
        add(xs[2], l2, r2);
        add(xs[3], l3, r3);
      });
      sum_lanes_of_four(l0, l1, l2, l3, sums[0]);
      sum_lanes_of_four(r0, r1, r2, r3, sums[1]);
      keep(column, sums[0]);
      keep(column + 1, sums[1]);
    }
    if (column == b.rows) continue;
    four_dots<false, float>(xs, {b[column], b[column], b[column], b[column]}, a.columns, sums[0], nullptr);
    keep(column, sums[0]);
  }
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
