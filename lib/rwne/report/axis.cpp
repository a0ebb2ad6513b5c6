#include "rwne/report/axis.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace rwne {
namespace {

// The least of 2, 5 or 10 times a power of ten that reaches `rough`.
double round_step(double rough) {
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  if (rough > 5 * decade) return 10 * decade;
  return rough > 2 * decade ? 5 * decade : 2 * decade;
}

}  // namespace

Axis::Axis(std::vector<double> values, double from, double to, bool may_be_log) : from_(from), to_(to) {
  if (values.empty()) values = {0, 1};
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  is_log_ = may_be_log && *least > 0 && *most >= 100 * *least;
  low_ = stretch(*least);
  high_ = stretch(*most);
  const double margin = high_ > low_ ? (high_ - low_) * 0.06 : std::max(std::abs(low_) * 0.05, 0.01);
  low_ -= margin;
  high_ += margin;
}

double Axis::stretch(double value) const { return is_log_ ? std::log10(std::max(value, 1e-300)) : value; }

double Axis::at(double value) const {
  return from_ + (to_ - from_) * (std::clamp(stretch(value), low_, high_) - low_) / (high_ - low_);
}

std::vector<double> Axis::ticks() const {
  const double rough = (high_ - low_) / 6;
  const double step = is_log_ ? std::ceil(rough) : round_step(rough);
  std::vector<double> ticks;
  for (int i = 0; i < 12; ++i) {
    const double tick = (std::ceil(low_ / step) + i) * step + 0.0;  // Adding 0 turns −0 into 0.
    if (tick <= high_) ticks.push_back(is_log_ ? std::pow(10, tick) : tick);
  }
  return ticks;
}

std::string tick_text(double value) {
  if (std::abs(value) >= 1e6) return fmt::format("{:g}M", value / 1e6);
  if (std::abs(value) >= 1e4) return fmt::format("{:g}k", value / 1e3);
  return fmt::format("{:g}", value);
}

}  // namespace rwne
