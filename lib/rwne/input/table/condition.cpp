#include "rwne/input/table/condition.h"

#include <array>
#include <cmath>

#include "rwne/support/error.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

constexpr std::string_view kQuotes = "'\"`";

std::string_view unquoted(std::string_view text) {
  text = trim(text);
  const bool is_quoted = text.size() >= 2 && text.front() == text.back() && has(kQuotes, text.substr(0, 1));
  return is_quoted ? text.substr(1, text.size() - 2) : text;
}

// Tools write these as True, TRUE or 1.
std::optional<double> truth_in(std::string_view text) {
  if (text.size() != 4 && text.size() != 5) return std::nullopt;
  const std::string word = lowercase(text);
  if (word != "true" && word != "false") return std::nullopt;
  return word == "true" ? 1 : 0;
}

// With one space between the words, and one at each end.
std::string spaced_words(std::string_view text) {
  std::string words = " " + lowercase_words(text) + " ";
  words.erase(std::unique(words.begin(), words.end(), [](char a, char b) { return a == ' ' && b == ' '; }),
              words.end());
  return words;
}

// "C++" and "C#" are other items than "C".
bool lists_item(std::string_view cell, const std::string& item) {
  const std::string lower = folded(cell);
  const auto is_edge = [&](std::size_t at) { return at >= lower.size() || has(" ,;|[]'\"", {&lower[at], 1}); };
  for (std::size_t at = 0; (at = lower.find(item, at)) != std::string::npos; ++at) {
    if ((at == 0 || is_edge(at - 1)) && is_edge(at + item.size())) return true;
  }
  return false;
}

bool is_all_digits(std::string_view text) { return std::all_of(text.begin(), text.end(), is_digit); }

// Long ids do not survive a double.
std::strong_ordering compare_digits(std::string_view a, std::string_view b) {
  a.remove_prefix(std::min(a.size(), a.find_first_not_of('0')));
  b.remove_prefix(std::min(b.size(), b.find_first_not_of('0')));
  return std::pair(a.size(), a) <=> std::pair(b.size(), b);
}

// A whole day equals every moment in it.
std::partial_ordering compare_dates(const Date& cell, const Date& value) {
  return (value.has_time ? cell.moment : std::floor(cell.moment / kSecondsInDay) * kSecondsInDay) <=> value.moment;
}

}  // namespace

Condition::Condition(std::string_view text, const std::string& decimal, DateOrder order)
    : text_(quote(text)), numbers_(decimal), order_(order) {
  parse(trim(text));
  if (operator_ == Operator::kHas) {
    words_ = spaced_words(value_);
    if (value_.empty()) throw InputError("the condition {} lacks its word; add one after `has`", text_);
    return;
  }
  number_ = truth_in(value_) ? truth_in(value_) : parse_number(value_);
  if (number_ && std::isnan(*number_)) number_.reset();
  const std::optional<Date> day_first = parse_date(value_, DateOrder::kDayFirst);
  const std::optional<Date> month_first = parse_date(value_, DateOrder::kMonthFirst);
  if (order == DateOrder::kAuto && day_first && month_first && day_first->moment != month_first->moment)
    throw InputError("day and month could be swapped in the condition {}; write the date as 2024-12-31", text_);
  date_ = !day_first || (order == DateOrder::kMonthFirst && month_first) ? month_first : day_first;
  if (number_ || date_ || is_about_equality()) return;
  throw InputError("the condition {} compares with {}, which is no number or date; write one such as 2.5 or 2024-12-31",
                   text_, quote(value_));
}

void Condition::parse(std::string_view text) {
  // Of two that start alike, the longer comes first.
  constexpr std::array<std::pair<std::string_view, Operator>, 9> kOperators{{{"!=", Operator::kUnequal},
                                                                             {"<>", Operator::kUnequal},
                                                                             {"<=", Operator::kAtMost},
                                                                             {">=", Operator::kAtLeast},
                                                                             {"==", Operator::kEqual},
                                                                             {"=", Operator::kEqual},
                                                                             {"<", Operator::kLess},
                                                                             {">", Operator::kMore},
                                                                             {" has ", Operator::kHas}}};
  const std::string lower = lowercase(text);
  const bool is_column_quoted = !text.empty() && has(kQuotes, text.substr(0, 1));
  for (std::size_t at = is_column_quoted ? text.find(text[0], 1) : 1; at < text.size(); ++at) {
    for (const auto& [spelling, meaning] : kOperators) {
      if (!std::string_view(lower).substr(at).starts_with(spelling)) continue;
      const std::string_view value = trim(text.substr(at + spelling.size()));
      column_ = unquoted(text.substr(0, at));
      operator_ = meaning;
      value_ = unquoted(value);
      if (value_.size() < value.size() && !has(value_, value.substr(0, 1))) return;
      if (value_.find_first_of("=<>") == std::string::npos) return;
      throw InputError("{} holds more than one operator; give each condition alone, or put quotes around the value",
                       text_);
    }
  }
  throw InputError("{} is no condition; write a column, one of = != < <= > >= has, and a value, such as 'Quantity > 0'",
                   text_);
}

void Condition::learn(std::string_view cell) {
  if (number_) numbers_.learn(cell);
  if (!date_ || order_ != DateOrder::kAuto) return;
  const bool may_be_day_first = parse_date(cell, DateOrder::kDayFirst).has_value();
  if (may_be_day_first == parse_date(cell, DateOrder::kMonthFirst).has_value()) return;
  order_ = may_be_day_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
}

bool Condition::holds_for(std::string_view cell) {
  if (operator_ == Operator::kHas) {
    const bool is_more_than_words = words_ != " " + folded(value_) + " ";
    return is_more_than_words ? lists_item(cell, folded(value_)) : has(spaced_words(cell), words_);
  }
  if (!number_ && !date_) return (cell == value_) == (operator_ == Operator::kEqual);
  if (marks_missing_value(cell)) return operator_ == Operator::kUnequal;
  return date_ ? holds_for_date(cell, *date_) : holds_for_number(cell);
}

bool Condition::holds_for_number(std::string_view cell) {
  if (is_all_digits(cell) && is_all_digits(value_)) return accepts(compare_digits(cell, value_));
  std::optional<double> number = truth_in(cell);
  if (!number && looks_numeric(cell)) number = numbers_.parse(cell);
  return number ? accepts(*number <=> number_.value_or(NAN)) : holds_for_other(cell, "number");
}

bool Condition::holds_for_date(std::string_view cell, const Date& value) {
  learn(cell);
  const std::optional<Date> date = parse_number(cell) ? date_in_number(cell) : parse_date(cell, order_);
  if (!date) return holds_for_other(cell, "date");
  const bool holds = accepts(compare_dates(*date, value));
  if (order_ != DateOrder::kAuto) return holds;
  const std::optional<Date> swapped = parse_date(cell, DateOrder::kMonthFirst);
  if (!swapped || accepts(compare_dates(*swapped, value)) == holds) return holds;
  throw ContentError("day and month could be swapped in {}; set graph.date_order to day_first or month_first",
                     quote(cell));
}

bool Condition::holds_for_other(std::string_view cell, std::string_view expected) const {
  if (is_about_equality()) return operator_ == Operator::kUnequal;
  throw ContentError("{} is no {}, so the condition {} cannot be tried; correct the cell or the condition", quote(cell),
                     expected, text_);
}

bool Condition::accepts(std::partial_ordering order) const {
  switch (operator_) {
    case Operator::kEqual: return std::is_eq(order);
    case Operator::kUnequal: return std::is_neq(order);
    case Operator::kLess: return std::is_lt(order);
    case Operator::kAtMost: return std::is_lteq(order);
    case Operator::kMore: return std::is_gt(order);
    case Operator::kAtLeast: return std::is_gteq(order);
    case Operator::kHas: break;
  }
  return false;
}

}  // namespace rwne
