#include "rwne/kernels/adam.h"

#include <cmath>

#include "rwne/support/random.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rwne/kernels/adam.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "rwne/kernels/row_ops.inc"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

// row −= step × move, with noise added to the 16 bits that are then cut off. A column's noise is start + column ×
// stride, which is uniform for each column.
HWY_INLINE void subtract_stochastically(std::uint16_t* row, const float* move, float step, std::uint64_t random_bits,
                                        std::size_t dim) {
  const auto start = static_cast<std::uint32_t>(random_bits);
  const auto stride = static_cast<std::uint32_t>(random_bits >> 32);
  const hn::Rebind<std::uint32_t, decltype(kFloats)> words;
  const hn::Rebind<std::int32_t, decltype(kFloats)> integers;
  const hn::Rebind<std::uint16_t, decltype(kFloats)> halves;
  const std::size_t lanes = hn::Lanes(kFloats);
  const auto advance = hn::Set(words, static_cast<std::uint32_t>(lanes * stride));
  auto noise = hn::Add(hn::Set(words, start), hn::Mul(hn::Iota(words, 0), hn::Set(words, stride)));
  std::size_t i = 0;
  for (; i + lanes <= dim; i += lanes) {
    const Floats exact =
        hn::NegMulAdd(hn::Set(kFloats, step), hn::LoadU(kFloats, move + i), load_values(kFloats, row + i));
    const auto rounded = hn::ShiftRight<16>(hn::Add(hn::BitCast(words, exact), hn::ShiftRight<16>(noise)));
    hn::StoreU(hn::DemoteTo(halves, hn::BitCast(integers, rounded)), halves, row + i);
    noise = hn::Add(noise, advance);
  }
  for (; i < dim; ++i) {
    const auto exact = std::bit_cast<std::uint32_t>(from_bfloat16(row[i]) - step * move[i]);
    row[i] = static_cast<std::uint16_t>((exact + (static_cast<std::uint32_t>(start + i * stride) >> 16)) >> 16);
  }
}

template <bool HasFirst, bool HasSecond, bool IsHalf>
void adam_rows_with(const AdamTables& tables, AdamRates rates, std::span<const std::int64_t> rows, ConstRows gradient) {
  constexpr std::size_t kAhead = HasFirst || HasSecond ? 2 : 4;
  constexpr auto kEpsilon = static_cast<float>(kAdamEpsilon);
  const std::size_t dim = gradient.columns;
  const auto lr = static_cast<float>(rates.lr);
  const auto gain1 = static_cast<float>(1 - rates.beta1);
  const auto gain2 = static_cast<float>(1 - rates.beta2);
  const float per_element = 1 / static_cast<float>(dim);
  constexpr bool kMovesByGradient = !HasFirst && !HasSecond;
  std::vector<float> move_room(IsHalf && !kMovesByGradient ? dim : 0);
  float* moves = move_room.data();
  for (const std::int64_t row : rows)
    __builtin_prefetch(tables.per_row[static_cast<std::size_t>(HWY_MAX(row, 0))], kToWrite);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (i + kAhead < rows.size() && rows[i + kAhead] >= 0) {
      const auto ahead = static_cast<std::size_t>(rows[i + kAhead]);
      prefetch_bytes<kToWrite>(tables.parameter.bytes(ahead), tables.parameter.row_bytes());
      if (HasFirst) prefetch_floats(tables.first[ahead], dim);
      if (HasSecond) prefetch_floats(tables.second[ahead], dim);
    }
    const auto row = static_cast<std::size_t>(rows[i]);
    if (rows[i] < 0 || (!tables.frozen.empty() && tables.frozen[row] != 0)) continue;
    const float* slope = gradient[i];
    float* parameter = IsHalf ? nullptr : tables.parameter.floats(row);

    float* first = HasFirst ? tables.first[row] : nullptr;
    float* second = HasSecond ? tables.second[row] : nullptr;
    float* state = tables.per_row[row];
    state[kFirstCorrection] += gain1 * (1 - state[kFirstCorrection]);
    state[kSecondCorrection] += gain2 * (1 - state[kSecondCorrection]);
    const float correction = 1 / state[kSecondCorrection];
    float step = HasFirst ? lr / state[kFirstCorrection] : lr;
    if (!HasSecond) {
      state[kRowMoment] += gain2 * (dot(slope, slope, dim) * per_element - state[kRowMoment]);
      step /= std::sqrt(state[kRowMoment] * correction) + kEpsilon;
    }
    for_lanes(0, dim, [=](auto tag, std::size_t at) HWY_ATTR {
      const auto average = [&](float* moment, auto value, float gain) HWY_ATTR {
        const auto old = hn::LoadU(tag, moment + at);
        const auto updated = hn::MulAdd(hn::Set(tag, gain), hn::Sub(value, old), old);
        hn::StoreU(updated, tag, moment + at);
        return updated;
      };
      const auto g = hn::LoadU(tag, slope + at);
      auto move = HasFirst ? average(first, g, gain1) : g;
      if (HasSecond) {
        const auto deviation = hn::Sqrt(hn::Mul(average(second, hn::Mul(g, g), gain2), hn::Set(tag, correction)));
        move = hn::Div(move, hn::Add(deviation, hn::Set(tag, kEpsilon)));
      }
      if (!IsHalf)
        hn::StoreU(hn::NegMulAdd(hn::Set(tag, step), move, hn::LoadU(tag, parameter + at)), tag, parameter + at);
      if (IsHalf && !kMovesByGradient) hn::StoreU(move, tag, moves + at);
    });
    if (IsHalf)
      subtract_stochastically(tables.parameter.halves(row), kMovesByGradient ? slope : moves, step,
                              mix_bits(rates.rounding_key + row), dim);
  }
}

template <bool IsHalf>
void adam_rows_in(const AdamTables& tables, AdamRates rates, std::span<const std::int64_t> rows, ConstRows gradient) {
  const bool has_first = tables.first.data != nullptr;
  const bool has_second = tables.second.data != nullptr;
  if (has_first && has_second) return adam_rows_with<true, true, IsHalf>(tables, rates, rows, gradient);
  if (has_first) return adam_rows_with<true, false, IsHalf>(tables, rates, rows, gradient);
  if (has_second) return adam_rows_with<false, true, IsHalf>(tables, rates, rows, gradient);
  adam_rows_with<false, false, IsHalf>(tables, rates, rows, gradient);
}

void adam_rows(const AdamTables& tables, AdamRates rates, std::span<const std::int64_t> rows, ConstRows gradient) {
  if (tables.parameter.is_half()) return adam_rows_in<true>(tables, rates, rows, gradient);
  adam_rows_in<false>(tables, rates, rows, gradient);
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rwne::kernels {

HWY_EXPORT(adam_rows);

void adam_rows(const AdamTables& tables, AdamRates rates, std::span<const std::int64_t> rows, ConstRows gradient) {
  HWY_DYNAMIC_DISPATCH(adam_rows)(tables, rates, rows, gradient);
}

}  // namespace rwne::kernels
#endif
