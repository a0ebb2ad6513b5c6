#pragma once
// A date such as 3/1/24 has three readings. Those that the cells of its column have not ruled out are *open*.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "rwne/input/table/time_spellings.h"

namespace rwne {

/// A cell in each order, by the order's number. That of kAuto is empty.
using DateReadings = std::array<std::optional<Date>, 4>;

class DateOrders {
 public:
  /// Unless `given` is kAuto, it is the only one.
  explicit DateOrders(DateOrder given = DateOrder::kAuto);

  /// Reads `cell` in the orders that are left, and rules out those that it does not fit, unless it fits none.
  DateReadings learn(std::string_view cell);

  /// The likeliest first; never none.
  std::vector<DateOrder> open() const;
  /// kAuto unless one alone is open.
  DateOrder settled() const;

  /// The one time that `cell` is in all open orders, after learn(). Throws ContentError if they differ.
  std::optional<Date> read(std::string_view cell);

 private:
  struct Order {
    DateOrder order;
    double first = HUGE_VAL;  // Of the dates that depend on it.
    double last = -HUGE_VAL;
  };

  std::vector<Order> left_;
  bool has_dashes_ = false;
};

inline const std::optional<Date>& in_order(const DateReadings& readings, DateOrder order) {
  return readings[static_cast<std::size_t>(order)];
}

inline bool is_date(const DateReadings& readings) {
  return std::ranges::any_of(readings, [](const std::optional<Date>& date) { return date.has_value(); });
}

/// The end of a message that asks which of `open` is meant.
std::string question_of_order(const std::vector<DateOrder>& open);

}  // namespace rwne
