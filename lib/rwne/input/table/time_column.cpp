#include "rwne/input/table/time_column.h"

#include "rwne/input/guess/question.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/time_spellings.h"
#include "rwne/support/text.h"

namespace rwne {

double TimeColumn::read() {
  const std::string_view cell = table_.value(column_);
  if (cell != cell_) parse(cell);
  return time_;
}

void TimeColumn::parse(std::string_view cell) {
  cell_ = cell;
  time_ = NAN;
  time_if_month_first_.reset();
  if (marks_missing_value(cell) || cell == "NaT") return;
  const std::optional<double> time = parse_time(cell, order_);
  const std::optional<double> swapped = order_ == DateOrder::kAuto ? parse_time(cell, DateOrder::kMonthFirst) : time;
  if (!time && !swapped) {
    const bool fits_other_order = parse_time(cell, DateOrder::kDayFirst) || parse_time(cell, DateOrder::kMonthFirst);
    if (fits_other_order) {
      throw ContentError("{} is no date in the order {}, which other rows or graph.date_order give; correct one",
                         quote(cell), word_for(order_));
    }
    throw ContentError(
        "{} in column {} is no time; write it as 2024-12-31 or 2024-12-31 23:59, or as a Unix time, or correct "
        "graph.time",
        quote(cell), table_.describe_column(column_));
  }
  time_ = time.value_or(swapped.value_or(NAN));
  if (!time || !swapped) {
    order_ = time ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  } else if (*time != *swapped) {
    time_if_month_first_ = swapped;
  }
}

void TimeColumn::note_edges(std::size_t begin, std::size_t end) {
  if (std::isnan(time_)) edges_without_time_ += end - begin;
  for (std::size_t edge = begin; time_if_month_first_ && edge < end; ++edge) {
    if (open_.empty()) first_open_ = cell_;
    open_.push_back({edge, *time_if_month_first_});
  }
}

void TimeColumn::finish(std::span<double> times, Reading& reading) const {
  reading.time_column = table_.describe_column(column_);
  reading.date_order = order_;
  if (order_ != DateOrder::kAuto) reading.settings["graph.date_order"] = word_for(order_);
  if (!times.empty() && edges_without_time_ == times.size())
    fail_at(table_.name(), 0, fmt::format("column {} is empty; correct graph.time", reading.time_column));
  if (edges_without_time_ > 0)
    reading.warn("{} rows have no time, and count as old as the oldest", edges_without_time_);
  if (open_.empty() || order_ == DateOrder::kDayFirst) return;
  if (order_ == DateOrder::kAuto) {
    throw OpenQuestion(table_.name(),
                       fmt::format("day and month could be swapped in every date of column {}, such as {}; which comes "
                                   "first? Set graph.date_order to day_first or month_first",
                                   reading.time_column, quote(first_open_)),
                       {});
  }
  for (const auto [edge, month_first] : open_) times[edge] = month_first;
}

}  // namespace rwne
