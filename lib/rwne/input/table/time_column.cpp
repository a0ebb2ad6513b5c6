#include "rwne/input/table/time_column.h"

#include "rwne/input/guess/question.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

// It is the Unix time 0, and a real day only where other rows are near it.
std::uint64_t undate_start_of_1970(std::span<double> times) {
  constexpr double kFiveYears = 5 * 365 * kSecondsInDay;
  const auto count = static_cast<std::uint64_t>(std::ranges::count(times, 0.0));
  const auto is_later = [](double time) { return time > kFiveYears; };
  const auto is_near = [](double time) { return time != 0 && time <= kFiveYears; };
  if (count == 0 || std::ranges::any_of(times, is_near) || std::ranges::none_of(times, is_later)) return 0;
  std::ranges::replace(times, 0.0, NAN);
  return count;
}

}  // namespace

double TimeColumn::read() {
  const std::string_view cell = table_.value(column_);
  if (cell != cell_) parse(cell);
  return time_;
}

void TimeColumn::parse(std::string_view cell) {
  cell_ = cell;
  time_ = NAN;
  open_moments_.reset();
  if (marks_missing_value(cell)) return;
  const DateReadings readings = orders_.learn(cell);
  const auto* const date = std::ranges::find_if(readings, [](const auto& one) { return one.has_value(); });
  if (date == readings.end()) refuse(cell);
  if (date->value_or(Date{}).is_placeholder) return;
  time_ = date->value_or(Date{}).moment;
  std::array<double, 4> moments{};
  std::ranges::transform(readings, moments.begin(), [&](const auto& one) { return one ? one->moment : time_; });
  if (std::ranges::count(moments, time_) < std::ssize(moments)) open_moments_ = moments;
}

void TimeColumn::refuse(std::string_view cell) const {
  if (is_date(DateOrders().learn(cell))) {
    throw ContentError("{} is no date in the order {}, which other rows or graph.date_order give; correct one",
                       quote(cell), word_for(orders_.open()[0]));
  }
  const std::size_t last_word = cell.rfind(' ');
  if (last_word != std::string_view::npos && is_date(DateOrders().learn(cell.substr(0, last_word)))) {
    throw ContentError("the time {} ends in {}, which is no clock or zone that has one meaning; write a zone as +02:00",
                       quote(cell), quote(cell.substr(last_word + 1)));
  }
  throw ContentError(
      "{} in column {} is no time; write it as 2024-12-31 or 2024-12-31 23:59, or as a Unix time, or correct "
      "graph.time",
      quote(cell), table_.describe_column(column_));
}

void TimeColumn::note_edges(std::size_t begin, std::size_t end) {
  if (std::isnan(time_)) edges_without_time_ += end - begin;
  for (std::size_t edge = begin; open_moments_ && edge < end; ++edge) {
    if (open_.empty()) first_open_ = cell_;
    open_.push_back({edge, *open_moments_});
  }
}

void TimeColumn::finish(std::span<double> times, Reading& reading) const {
  reading.time_column = table_.describe_column(column_);
  const DateOrder order = orders_.settled();
  reading.date_order = order;
  if (order != DateOrder::kAuto) reading.settings["graph.date_order"] = word_for(order);
  if (!times.empty() && edges_without_time_ == times.size())
    fail_at(table_.name(), 0,
            fmt::format("column {} is empty, or holds only placeholders; correct graph.time", reading.time_column));
  const std::uint64_t undated = edges_without_time_ + undate_start_of_1970(times);
  if (undated > 0) reading.warn("{} rows have no time, and count as old as the oldest", undated);
  const std::vector<DateOrder> open = orders_.open();
  for (const auto& [edge, moments] : open_) {
    times[edge] = moments[static_cast<std::size_t>(open[0])];
    for (const DateOrder other : open) {
      if (moments[static_cast<std::size_t>(other)] == times[edge]) continue;
      throw OpenQuestion(table_.name(),
                         fmt::format("the parts of every date in column {} could be swapped, as in {}; {}",
                                     reading.time_column, quote(first_open_), question_of_order(open)),
                         {});
    }
  }
}

}  // namespace rwne
