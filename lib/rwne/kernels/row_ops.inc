// Loops over rows of any length, compiled once per Highway target. The guard toggles, as Highway's own do.
#if defined(RWNE_KERNELS_ROW_OPS_INC) == defined(HWY_TARGET_TOGGLE)
#ifdef RWNE_KERNELS_ROW_OPS_INC
#undef RWNE_KERNELS_ROW_OPS_INC
#else
#define RWNE_KERNELS_ROW_OPS_INC
#endif

#include <hwy/highway.h>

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

template <typename Tag>
HWY_INLINE auto load_halves(Tag tag, const std::uint16_t* halves) {
  const hn::Rebind<std::uint16_t, Tag> narrow;
  const hn::Rebind<std::uint32_t, Tag> wide;
  return hn::BitCast(tag, hn::ShiftLeft<16>(hn::PromoteTo(wide, hn::LoadU(narrow, halves))));
}

/// Calls `step(tag, i)` over [begin, dim): by whole vectors, then by single floats.
template <typename Step>
HWY_INLINE void for_lanes(std::size_t begin, std::size_t dim, const Step& step) {
  for (; begin + hn::Lanes(kFloats) <= dim; begin += hn::Lanes(kFloats)) step(kFloats, begin);
  for (; begin < dim; ++begin) step(kOneFloat, begin);
}

/// The row as float32: in place, or widened into `room`.
HWY_INLINE const float* floats_of(const StoredRows& table, std::size_t row, float* HWY_RESTRICT room) {
  if (!table.is_half()) return table.floats(row);
  const std::uint16_t* halves = table.halves(row);
  const std::size_t dim = table.columns;
  const std::size_t lanes = hn::Lanes(kFloats);
  std::size_t i = 0;
  for (; i + 8 * lanes <= dim; i += 8 * lanes) {
    for (std::size_t part = 0; part < 8; ++part)
      hn::StoreU(load_halves(kFloats, halves + i + part * lanes), kFloats, room + i + part * lanes);
  }
  for_lanes(i, dim,
            [=](auto tag, std::size_t at) HWY_ATTR { hn::StoreU(load_halves(tag, halves + at), tag, room + at); });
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

HWY_INLINE float dot(const float* a, const float* b, std::size_t dim) {
  const std::size_t lanes = hn::Lanes(kFloats);
  const auto add = [&](Floats& sum, std::size_t i)
                       HWY_ATTR { sum = hn::MulAdd(hn::LoadU(kFloats, a + i), hn::LoadU(kFloats, b + i), sum); };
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
  for (; i < dim; ++i) sum += a[i] * b[i];
  return sum;
}

/// out[j] = x · rows[j], and with `WithSquares`, squares[j] = rows[j] · rows[j].
/// Four rows at a time share the loads of x and keep the multipliers busy; a short last four repeats its last row.
/// So the outputs need room for `count` rounded up to a multiple of four.
template <bool WithSquares>
HWY_INLINE void dots(const float* x, const float* const* rows, std::size_t count, std::size_t dim, float* out,
                     float* squares) {
  const std::size_t lanes = hn::Lanes(kFloats);
  for (std::size_t first = 0; first < count; first += 4) {
    const std::size_t j1 = HWY_MIN(first + 1, count - 1), j2 = HWY_MIN(first + 2, count - 1),
                      j3 = HWY_MIN(first + 3, count - 1);
    const float *r0 = rows[first], *r1 = rows[j1], *r2 = rows[j2], *r3 = rows[j3];
    Floats d0 = hn::Zero(kFloats), d1 = d0, d2 = d0, d3 = d0, s0 = d0, s1 = d0, s2 = d0, s3 = d0;
    std::size_t i = 0;
    for (; i + lanes <= dim; i += lanes) {
      const Floats own = hn::LoadU(kFloats, x + i);
      const auto add = [&](const float* row, Floats& product, Floats& square) HWY_ATTR {
        const Floats other = hn::LoadU(kFloats, row + i);
        product = hn::MulAdd(own, other, product);
        if (WithSquares) square = hn::MulAdd(other, other, square);
      };
      add(r0, d0, s0);
      add(r1, d1, s1);
      add(r2, d2, s2);
      add(r3, d3, s3);
    }
    float products[4];
    float norms[4];
    sum_lanes_of_four(d0, d1, d2, d3, products);
    if (WithSquares) sum_lanes_of_four(s0, s1, s2, s3, norms);
    for (; i < dim; ++i) {
      const float rest[4] = {r0[i], r1[i], r2[i], r3[i]};
      for (std::size_t j = 0; j < 4; ++j) {
        products[j] += x[i] * rest[j];
        if (WithSquares) norms[j] += rest[j] * rest[j];
      }
    }
    std::memcpy(out + first, products, sizeof products);
    if (WithSquares) std::memcpy(squares + first, norms, sizeof norms);
  }
}

/// out[k][j] = xs[k] · rows[j] for four xs: a matrix product in blocks of 4 × 2, which stay in registers.
HWY_INLINE void dots_of_four(const float* const* xs, const float* const* rows, std::size_t count, std::size_t dim,
                             float* const* out) {
  const std::size_t lanes = hn::Lanes(kFloats);
  for (std::size_t first = 0; first < count; first += 2) {
    const std::size_t second = HWY_MIN(first + 1, count - 1);
    const float *left = rows[first], *right = rows[second];
    Floats l0 = hn::Zero(kFloats), l1 = l0, l2 = l0, l3 = l0, r0 = l0, r1 = l0, r2 = l0, r3 = l0;
    std::size_t i = 0;
    for (; i + lanes <= dim; i += lanes) {
      const Floats a = hn::LoadU(kFloats, left + i);
      const Floats b = hn::LoadU(kFloats, right + i);
      const auto add = [&](const float* x, Floats& with_left, Floats& with_right) HWY_ATTR {
        const Floats own = hn::LoadU(kFloats, x + i);
        with_left = hn::MulAdd(own, a, with_left);
        with_right = hn::MulAdd(own, b, with_right);
      };
      add(xs[0], l0, r0);
      add(xs[1], l1, r1);
      add(xs[2], l2, r2);
      add(xs[3], l3, r3);
    }
    float sums[2][4];
    sum_lanes_of_four(l0, l1, l2, l3, sums[0]);
    sum_lanes_of_four(r0, r1, r2, r3, sums[1]);
    for (std::size_t k = 0; k < 4; ++k) {
      for (std::size_t rest = i; rest < dim; ++rest) {
        sums[0][k] += xs[k][rest] * left[rest];
        sums[1][k] += xs[k][rest] * right[rest];
      }
      out[k][first] = sums[0][k];
      out[k][second] = sums[1][k];
    }
  }
}

/// out = Σ coefficients[j] × rows[j]. Eight vectors of the sum stay in registers while the rows stream past.
HWY_INLINE void weighted_sum(const float* const* rows, const float* coefficients, std::size_t count, std::size_t dim,
                             float* out) {
  const std::size_t lanes = hn::Lanes(kFloats);
  std::size_t i = 0;
  for (; i + 8 * lanes <= dim; i += 8 * lanes) {
    Floats s0 = hn::Zero(kFloats), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0;
    const auto each = [&](const auto& act) HWY_ATTR {
      act(s0, 0);
      act(s1, 1);
      act(s2, 2);
      act(s3, 3);
      act(s4, 4);
      act(s5, 5);
      act(s6, 6);
      act(s7, 7);
    };
    for (std::size_t j = 0; j < count; ++j) {
      const Floats coefficient = hn::Set(kFloats, coefficients[j]);
      const float* row = rows[j] + i;
      each([&](Floats& sum, std::size_t part)
               HWY_ATTR { sum = hn::MulAdd(coefficient, hn::LoadU(kFloats, row + part * lanes), sum); });
    }
    each([&](Floats& sum, std::size_t part) HWY_ATTR { hn::StoreU(sum, kFloats, out + i + part * lanes); });
  }
  for_lanes(i, dim, [&](auto tag, std::size_t at) HWY_ATTR {
    auto sum = hn::Zero(tag);
    for (std::size_t j = 0; j < count; ++j)
      sum = hn::MulAdd(hn::Set(tag, coefficients[j]), hn::LoadU(tag, rows[j] + at), sum);
    hn::StoreU(sum, tag, out + at);
  });
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
