#pragma once

// Every guess about a table is a list of rules. They are asked in order, and the first that answers decides.

#include <fmt/format.h>

#include <cstdint>
#include <optional>
#include <string>

namespace rwne {

/// A rule that looks for one column looks only at the first ones, so that a matrix of thousands costs no time.
inline constexpr std::size_t kSearchedColumns = 64;
/// Likewise where that column would stand close behind the ends, as weights do.
inline constexpr std::size_t kNearColumns = 16;

template <typename Evidence, typename Answer>
struct Rule {
  const char* name;
  const char* example;  // One line; a slash stands between rows.
  std::optional<Answer> (*ask)(const Evidence&);
};

template <typename Answer>
struct Decision {
  Answer answer{};
  std::string why = "no rule applies";
};

template <typename Evidence, typename Answer, std::size_t kCount>
Decision<Answer> decide(const Rule<Evidence, Answer> (&rules)[kCount], const Evidence& evidence) {
  for (const Rule<Evidence, Answer>& rule : rules) {
    if (auto answer = rule.ask(evidence)) return {*answer, fmt::format("{}, as in `{}`", rule.name, rule.example)};
  }
  return {};
}

/// `answer` if the rule applies, and otherwise no answer.
template <typename Answer>
std::optional<Answer> answer_if(bool applies, Answer answer) {
  if (!applies) return std::nullopt;
  return std::make_optional<Answer>(std::move(answer));
}

}  // namespace rwne
