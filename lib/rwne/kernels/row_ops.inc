// Loops over rows of any length, compiled once per Highway target. The guard toggles, as Highway's own do.
#if defined(RWNE_KERNELS_ROW_OPS_INC) == defined(HWY_TARGET_TOGGLE)
#ifdef RWNE_KERNELS_ROW_OPS_INC
#undef RWNE_KERNELS_ROW_OPS_INC
#else
#define RWNE_KERNELS_ROW_OPS_INC
#endif

#include <hwy/highway.h>

#include "rwne/support/matrix.h"

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr std::size_t kMostLanes = 16;
inline constexpr hn::CappedTag<float, kMostLanes> kFloats;
inline constexpr hn::CappedTag<float, 1> kOneFloat;
using Floats = hn::Vec<hn::CappedTag<float, kMostLanes>>;

HWY_INLINE float sum_lanes(Floats values) { return hn::GetLane(hn::SumOfLanes(kFloats, values)); }

HWY_INLINE void prefetch_floats(const float* start, std::size_t count) {
  constexpr std::size_t kLine = 16;
  std::size_t i = 0;
  for (; i + 8 * kLine <= count; i += 8 * kLine) {
    for (std::size_t line = 0; line < 8; ++line) __builtin_prefetch(start + i + line * kLine);
  }
  for (; i < count; i += kLine) __builtin_prefetch(start + i);
}

HWY_INLINE void prefetch_row(ConstRows table, std::size_t row) { prefetch_floats(table[row], table.columns); }

/// Calls `step(tag, i)` over [begin, dim): by whole vectors, then by single floats.
template <typename Step>
HWY_INLINE void for_lanes(std::size_t begin, std::size_t dim, const Step& step) {
  for (; begin + hn::Lanes(kFloats) <= dim; begin += hn::Lanes(kFloats)) step(kFloats, begin);
  for (; begin < dim; ++begin) step(kOneFloat, begin);
}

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
    const auto finish = [&](std::size_t j, const float* row, Floats product, Floats square) HWY_ATTR {
      out[j] = sum_lanes(product);
      if (WithSquares) squares[j] = sum_lanes(square);
      for (std::size_t rest = i; rest < dim; ++rest) {
        out[j] += x[rest] * row[rest];
        if (WithSquares) squares[j] += row[rest] * row[rest];
      }
    };
    finish(first, r0, d0, s0);
    finish(j1, r1, d1, s1);
    finish(j2, r2, d2, s2);
    finish(j3, r3, d3, s3);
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
