#pragma once

#include <array>
#include <bit>

#include "rwne/search/answer.h"

namespace rwne {

/// Sorts some answers roughly, by the leading bits of their scores. Unlike a comparison, that guesses no branch.
class ScoreBins {
 public:
  explicit ScoreBins(std::span<const Answer> answers) {
    std::uint32_t most = 0;
    for (const Answer& answer : answers) {
      least_ = std::min(least_, ordered_bits(answer.score));
      most = std::max(most, ordered_bits(answer.score));
    }
    shift_ = std::max(static_cast<int>(std::bit_width(most - least_)) - kBits, 0);
  }

  /// A higher score never has a lower one.
  std::uint32_t bin_of(Answer answer) const { return (ordered_bits(answer.score) - least_) >> shift_; }
  void add(Answer answer, std::size_t weight) { weights_[bin_of(answer)] += static_cast<std::uint32_t>(weight); }

  /// Leaves the answers of the highest bins, until those weigh `wanted`. Returns how many are not of the last of these
  /// bins; they come first.
  std::size_t keep_heaviest(std::vector<Answer>& answers, std::size_t wanted) const {
    std::uint32_t last = weights_.size() - 1;
    for (std::size_t weight = weights_[last]; last > 0 && weight < wanted;) weight += weights_[--last];
    std::size_t kept = 0;
    for (const Answer answer : answers) {
      answers[kept] = answer;
      kept += bin_of(answer) >= last ? 1 : 0;
    }
    answers.resize(kept);
    std::size_t above = 0;
    for (Answer& answer : answers) {
      const bool is_above = bin_of(answer) > last;
      std::swap(answer, answers[above]);
      above += is_above ? 1 : 0;
    }
    return above;
  }

 private:
  static constexpr int kBits = 9;

  static std::uint32_t ordered_bits(float score) {
    const auto bits = std::bit_cast<std::int32_t>(score + 0.0F);  // The sum makes −0 a 0.
    return static_cast<std::uint32_t>(bits ^ (bits >> 31 | INT32_MIN));
  }

  std::uint32_t least_ = UINT32_MAX;
  int shift_ = 0;
  std::array<std::uint32_t, 1 << kBits> weights_{};
};

}  // namespace rwne
