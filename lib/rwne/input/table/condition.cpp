#include "rwne/input/table/condition.h"

#include <array>
#include <cmath>

#include "rwne/input/guess/column_words.h"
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

// `text` with an underscore for each byte between quotes. An apostrophe inside a word opens none.
std::string outside_quotes(std::string_view text) {
  std::string plain(text);
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool may_open = has(kQuotes, text.substr(at, 1)) && (at == 0 || has(" ,([", text.substr(at - 1, 1)));
    const std::size_t end = may_open ? text.find(text[at], at + 1) : std::string_view::npos;
    if (end == std::string_view::npos) continue;
    plain.replace(at + 1, end - at - 1, end - at - 1, '_');
    at = end;
  }
  return plain;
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
  std::string words = " " + with_spaces_between_signs(lowercase_words(text)) + " ";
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

// A whole day, month or year equals every moment in it.
std::partial_ordering compare_dates(const Date& cell, const Date& value) {
  const bool is_inside = cell.moment >= value.moment && cell.moment < value.moment + value.seconds;
  return is_inside ? std::partial_ordering::equivalent : cell.moment <=> value.moment;
}

// There, a placeholder such as 9999-12-31 says that the end has not come.
bool names_an_end(std::string_view column) {
  const std::string words = spaced_words(column);
  const std::array marks{" to ", "validto", " end ", "enddate", "endtime", "until", "expir", " thru "};
  return std::ranges::any_of(marks, [&](const char* mark) { return has(words, mark); });
}

}  // namespace

Condition::Condition(std::string_view text, const std::string& decimal, DateOrder order)
    : text_(quote(text)), numbers_(decimal), orders_(order) {
  if (take_list(trim(text), decimal, order)) return;
  parse(trim(text));
  settle_value(order);
}

Condition::Condition(const Condition& list, std::string_view value, const std::string& decimal, DateOrder order)
    : text_(list.text_), column_(list.column_), value_(value), numbers_(decimal), orders_(order) {
  settle_value(order);
}

// A column may be called "price in usd", so `in` is the operator only where there is no other.
bool Condition::take_list(std::string_view text, const std::string& decimal, DateOrder order) {
  const std::string plain = lowercase(outside_quotes(text));
  const std::size_t at = (plain + ' ').find(" in ");
  if (at == std::string::npos || plain.find_first_of("=<>") != std::string::npos || has(plain, " has ")) return false;
  const bool is_negated = plain.substr(0, at).ends_with(" not");
  column_ = unquoted(text.substr(0, at - (is_negated ? 4 : 0)));
  operator_ = is_negated ? Operator::kUnequal : Operator::kEqual;
  std::size_t begin = plain.find_first_not_of(' ', at + 3);
  if (begin == std::string::npos) throw InputError("the condition {} lacks its values; add them after `in`", text_);
  const bool is_bracketed =
      (plain[begin] == '(' && plain.back() == ')') || (plain[begin] == '[' && plain.back() == ']');
  const std::size_t end = plain.size() - (is_bracketed ? 1 : 0);
  for (begin += is_bracketed ? 1 : 0; begin < end;) {
    const std::size_t comma = std::min(plain.find(',', begin), end);
    const std::string_view value = trim(text.substr(begin, comma - begin));
    if (!value.empty()) choices_.push_back(Condition(*this, unquoted(value), decimal, order));
    begin = comma + 1;
  }
  if (choices_.empty()) throw InputError("the condition {} lacks its values; add them after `in`", text_);
  return true;
}

void Condition::settle_value(DateOrder order) {
  if (operator_ == Operator::kHas) {
    words_ = spaced_words(value_);
    if (value_.empty()) throw InputError("the condition {} lacks its word; add one after `has`", text_);
    return;
  }
  number_ = truth_in(value_) ? truth_in(value_) : parse_number(value_);
  if (number_ && std::isnan(*number_)) number_.reset();
  try {
    date_ = DateOrders(order).read(value_);
    if (!date_) date_ = DateOrders().read(value_);  // It need not be written as the cells are.
  } catch (const ContentError&) {
    throw InputError("day and month could be swapped in the condition {}; write the date as 2024-12-31", text_);
  }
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
  throw InputError(
      "{} is no condition; write a column, one of = != < <= > >= in has, and a value, such as 'Quantity > 0'", text_);
}

void Condition::learn(std::string_view cell) {
  for (Condition& choice : choices_) choice.learn(cell);
  if (number_) numbers_.learn(cell);
  if (date_ && !number_) orders_.learn(cell);
}

bool Condition::holds_for(std::string_view cell) {
  const auto is_met = [&](Condition& choice) { return choice.holds_for(cell); };
  if (!choices_.empty()) return std::ranges::any_of(choices_, is_met) == (operator_ == Operator::kEqual);
  if (operator_ == Operator::kHas) {
    const bool is_more_than_words = lowercase_words(value_) != folded(value_);
    return is_more_than_words ? lists_item(cell, folded(value_)) : has(spaced_words(cell), words_);
  }
  if (!number_ && !date_) return (cell == value_) == (operator_ == Operator::kEqual);
  if (marks_missing_value(cell)) return operator_ == Operator::kUnequal;
  // Two numbers compare as numbers, unless they are times in two forms, such as 20240301 and a Unix time.
  const auto is_other_form = [&] {
    return !looks_numeric(cell) ||
           (cell.size() != value_.size() && is_time_name(column_) && parse_time(cell, DateOrder::kDayFirst));
  };
  const bool is_about_dates = date_ && (!number_ || (!date_->is_placeholder && is_other_form()));
  return is_about_dates ? holds_for_date(cell, *date_) : holds_for_number(cell);
}

bool Condition::holds_for_number(std::string_view cell) {
  if (is_all_digits(cell) && is_all_digits(value_)) return accepts(compare_digits(cell, value_));
  std::optional<double> number = truth_in(cell);
  if (!number && looks_numeric(cell)) number = numbers_.parse(cell);
  return number ? accepts(*number <=> number_.value_or(NAN)) : holds_for_other(cell, "number");
}

bool Condition::holds_for_date(std::string_view cell, const Date& value) {
  const DateReadings readings = orders_.learn(cell);
  const std::vector<DateOrder> open = orders_.open();
  const std::optional<Date>& date = in_order(readings, open[0]);
  if (!date) return holds_for_other(cell, "date");
  const bool is_no_date = date->is_placeholder && !value.is_placeholder && !(date->moment > 0 && names_an_end(column_));
  if (is_no_date) return operator_ == Operator::kUnequal;
  const bool holds = accepts(compare_dates(*date, value));
  const auto agrees = [&](DateOrder order) {
    return accepts(compare_dates(in_order(readings, order).value_or(*date), value)) == holds;
  };
  // The year is passed over as the first part until several days speak for it, and rows may have been judged by then.
  const bool doubts_earlier_rows = passed_over_year_ && open.size() > 1 && open.back() == DateOrder::kYearFirst;
  passed_over_year_ |= open.back() != DateOrder::kYearFirst && !agrees(DateOrder::kYearFirst);
  if (std::ranges::all_of(open, agrees) && !doubts_earlier_rows) return holds;
  throw ContentError("the parts of {} could be swapped; {}", quote(cell), question_of_order(open));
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
