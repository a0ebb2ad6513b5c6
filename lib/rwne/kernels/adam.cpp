#include "rwne/kernels/adam.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rwne/kernels/adam.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "rwne/kernels/row_ops.inc"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

template <bool HasFirst, bool HasSecond>
void adam_rows_with(const AdamTables& tables, AdamRates rates, std::span<const std::int64_t> rows, ConstRows gradient) {
  constexpr std::size_t kAhead = HasFirst || HasSecond ? 2 : 4;
  constexpr auto kEpsilon = static_cast<float>(kAdamEpsilon);
  const std::size_t dim = gradient.columns;
  const auto lr = static_cast<float>(rates.lr);
  const auto gain1 = static_cast<float>(1 - rates.beta1);
  const auto gain2 = static_cast<float>(1 - rates.beta2);
  const float per_element = 1 / static_cast<float>(dim);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (i + kAhead < rows.size()) {
      const auto ahead = static_cast<std::size_t>(rows[i + kAhead]);
      __builtin_prefetch(tables.per_row[static_cast<std::size_t>(rows[HWY_MIN(i + 4 * kAhead, rows.size() - 1)])]);
      prefetch_row(tables.parameter, ahead);
      if (HasFirst) prefetch_row(tables.first, ahead);
      if (HasSecond) prefetch_row(tables.second, ahead);
    }
    const auto row = static_cast<std::size_t>(rows[i]);
    if (!tables.frozen.empty() && tables.frozen[row] != 0) continue;
    const float* slope = gradient[i];
    float* parameter = tables.parameter[row];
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
      hn::StoreU(hn::NegMulAdd(hn::Set(tag, step), move, hn::LoadU(tag, parameter + at)), tag, parameter + at);
    });
  }
}

void adam_rows(const AdamTables& tables, AdamRates rates, std::span<const std::int64_t> rows, ConstRows gradient) {
  const bool has_first = tables.first.data != nullptr;
  const bool has_second = tables.second.data != nullptr;
  if (has_first && has_second) return adam_rows_with<true, true>(tables, rates, rows, gradient);
  if (has_first) return adam_rows_with<true, false>(tables, rates, rows, gradient);
  if (has_second) return adam_rows_with<false, true>(tables, rates, rows, gradient);
  adam_rows_with<false, false>(tables, rates, rows, gradient);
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
