#pragma once

// A *condition* is `COLUMN OP VALUE`, such as `Quantity > 0`. It is data, and is never run as code.

#include <compare>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rwne/config/choices.h"
#include "rwne/input/table/date_orders.h"
#include "rwne/input/table/numbers.h"

namespace rwne {

class Condition {
 public:
  /// `decimal` and `order` say how the cells are written, as graph.decimal and graph.date_order do.
  /// Throws InputError if `text` is no condition.
  Condition(std::string_view text, const std::string& decimal, DateOrder order);

  const std::string& column() const { return column_; }
  /// Settles the decimal mark, or the order of day and month, if that is open and `cell` allows only one.
  void learn(std::string_view cell);
  /// An empty cell equals only the empty value, and is neither less nor more than any. Throws ContentError if `cell`
  /// cannot be compared with the value, or if the answer depends on a guess.
  bool holds_for(std::string_view cell);

 private:
  enum class Operator { kEqual, kUnequal, kLess, kAtMost, kMore, kAtLeast, kHas };

  /// One of the values of a `list`.
  Condition(const Condition& list, std::string_view value, const std::string& decimal, DateOrder order);
  bool take_list(std::string_view text, const std::string& decimal, DateOrder order);
  void parse(std::string_view text);
  void settle_value(DateOrder order);
  bool holds_for_number(std::string_view cell);
  bool holds_for_date(std::string_view cell, const Date& value);
  bool holds_for_other(std::string_view cell, std::string_view expected) const;
  bool accepts(std::partial_ordering order) const;
  bool is_about_equality() const { return operator_ == Operator::kEqual || operator_ == Operator::kUnequal; }

  std::string text_, column_, value_;
  Operator operator_ = Operator::kEqual;
  std::optional<double> number_;
  std::optional<Date> date_;
  std::string words_;               // Of the value, for `has`.
  std::vector<Condition> choices_;  // For `in`: one of equality for each value.
  WeightParser numbers_;
  DateOrders orders_;
  bool passed_over_year_ = false;
};

}  // namespace rwne
