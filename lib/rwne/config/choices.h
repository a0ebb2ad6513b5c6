#pragma once

// The options that choose among words. Config stores the word, and its accessors give these enums. Each list of words
// is in its enum's order.

#include <array>
#include <string_view>

#include "rwne/support/error.h"
#include "rwne/support/stored_rows.h"

namespace rwne {

enum class WalkType { kRwr, kUniform, kDropout, kNode2vec };
constexpr auto words_of(WalkType /*tag*/) { return std::array{"rwr", "uniform", "dropout", "node2vec"}; }

enum class Objective { kSampled, kExact };
constexpr auto words_of(Objective /*tag*/) { return std::array{"sampled", "exact"}; }

enum class SecondMoment { kElement, kRow };
constexpr auto words_of(SecondMoment /*tag*/) { return std::array{"element", "row"}; }

enum class RateSchedule { kConstant, kLinear };
constexpr auto words_of(RateSchedule /*tag*/) { return std::array{"constant", "linear"}; }

enum class Device { kCpu, kCuda };
constexpr auto words_of(Device /*tag*/) { return std::array{"cpu", "cuda"}; }

enum class EngineKind { kAuto, kFused, kReference };
constexpr auto words_of(EngineKind /*tag*/) { return std::array{"auto", "fused", "reference"}; }

enum class NodeNaming { kAuto, kId, kLabel };
constexpr auto words_of(NodeNaming /*tag*/) { return std::array{"auto", "id", "label"}; }

constexpr auto words_of(Precision /*tag*/) { return std::array{"float32", "bfloat16"}; }

enum class NodeOrder { kFile, kCommunity, kAuto };
constexpr auto words_of(NodeOrder /*tag*/) { return std::array{"file", "community", "auto"}; }

enum class Repeats { kMerge, kCount };
constexpr auto words_of(Repeats /*tag*/) { return std::array{"merge", "count"}; }

enum class DateOrder { kAuto, kDayFirst, kMonthFirst, kYearFirst };
constexpr auto words_of(DateOrder /*tag*/) { return std::array{"auto", "day_first", "month_first", "year_first"}; }

enum class HoldoutBy { kAuto, kRandom, kTime };
constexpr auto words_of(HoldoutBy /*tag*/) { return std::array{"auto", "random", "time"}; }

enum class LabelLayout { kAuto, kRows, kIndicator, kCommunities, kByLine };
constexpr auto words_of(LabelLayout /*tag*/) {
  return std::array{"auto", "rows", "indicator", "communities", "by_line"};
}

enum class Similarity { kCosine, kDot };
constexpr auto words_of(Similarity /*tag*/) { return std::array{"cosine", "dot"}; }

enum class ScoringTask { kClassify, kCluster, kReconstruct, kLink };
constexpr auto words_of(ScoringTask /*tag*/) { return std::array{"classify", "cluster", "reconstruct", "link"}; }

template <typename Choice>
constexpr const char* word_for(Choice choice) {
  return words_of(choice)[static_cast<std::size_t>(choice)];
}

/// Throws InputError if `word` is none of the choices.
template <typename Choice>
Choice choice_for(std::string_view word) {
  constexpr auto kWords = words_of(Choice{});
  for (std::size_t i = 0; i < kWords.size(); ++i) {
    if (word == kWords[i]) return static_cast<Choice>(i);
  }
  throw InputError("unknown choice '{}'; `rwne options` lists the values of each key", word);
}

}  // namespace rwne
