#include "rwne/input/table/date_orders.h"

#include "rwne/support/text.h"

namespace rwne {

DateOrders::DateOrders(DateOrder given) {
  for (const DateOrder order : {DateOrder::kDayFirst, DateOrder::kMonthFirst, DateOrder::kYearFirst}) {
    if (given == DateOrder::kAuto || given == order) left_.push_back({order});
  }
}

DateReadings DateOrders::learn(std::string_view cell) {
  DateReadings readings;
  for (const Order& one : left_) {
    const std::optional<Date> date = parse_time(cell, one.order);
    readings[static_cast<std::size_t>(one.order)] = date;
    if (!date || (date->depends_on_order && !date->is_placeholder)) continue;
    readings.fill(date);
    return readings;
  }
  const auto fails = [&](const Order& one) { return !in_order(readings, one.order); };
  if (std::ranges::all_of(left_, fails)) return readings;
  std::erase_if(left_, fails);
  has_dashes_ = has(cell.substr(0, 3), "-");
  for (Order& one : left_) {
    const double moment = in_order(readings, one.order).value_or(Date{}).moment;
    one = {one.order, std::min(one.first, moment), std::max(one.last, moment)};
  }
  return readings;
}

// Nearly every date with a short year may start with it. A wrong reading takes days for years, and so spreads far.
std::vector<DateOrder> DateOrders::open() const {
  constexpr double kFarWider = 3;
  std::vector<DateOrder> orders;
  double narrowest = HUGE_VAL;
  for (const auto& [order, first, last] : left_) {
    const double span = last - first;
    const bool is_plausible = order != DateOrder::kYearFirst || kFarWider * span < narrowest ||
                              (has_dashes_ && span <= kFarWider * narrowest);
    if (is_plausible) orders.push_back(order);
    narrowest = std::min(narrowest, span);
  }
  return orders;
}

DateOrder DateOrders::settled() const {
  const std::vector<DateOrder> orders = open();
  return orders.size() == 1 ? orders[0] : DateOrder::kAuto;
}

std::optional<Date> DateOrders::read(std::string_view cell) {
  const DateReadings readings = learn(cell);
  const std::vector<DateOrder> orders = open();
  const std::optional<Date> date = in_order(readings, orders[0]);
  for (const DateOrder order : orders) {
    if (date && in_order(readings, order).value_or(*date).moment != date->moment)
      throw ContentError("the parts of {} could be swapped; {}", quote(cell), question_of_order(orders));
  }
  return date;
}

std::string question_of_order(const std::vector<DateOrder>& open) {
  std::vector<std::string> words(open.size());
  std::ranges::transform(open, words.begin(), word_for<DateOrder>);
  return "set graph.date_order to " + in_words(words, "or");
}

}  // namespace rwne
