#pragma once

// The column of graph.time. A date such as 3/1/2024 is *open* until another, such as 13/1/2024, shows whether the day
// or the month comes first. That one may come late in the file, so open dates are corrected at its end.

#include <cmath>

#include "rwne/config/config.h"
#include "rwne/input/reading.h"
#include "rwne/input/table/dates.h"
#include "rwne/input/table/table.h"

namespace rwne {

class TimeColumn {
 public:
  TimeColumn(const Table& table, std::size_t column, DateOrder order) : table_(table), column_(column), order_(order) {}

  /// The time of the table's row, in UTC if it names a zone, and NaN if its cell is empty. Throws ContentError if it is
  /// no time.
  double read();
  /// Says that the edges numbered from `begin` to before `end` are that row's.
  void note_edges(std::size_t begin, std::size_t end);
  /// Corrects the `times` of the edges, and tells `reading` of the column. Throws OpenQuestion if no date has shown
  /// the order of day and month.
  void finish(std::span<double> times, Reading& reading) const;

 private:
  struct OpenDate {
    std::size_t edge;
    double month_first;
  };

  void parse(std::string_view cell);

  const Table& table_;
  std::size_t column_;
  DateOrder order_;
  std::string cell_;  // The last that was read. The rows of one order share theirs.
  double time_ = NAN;
  std::optional<double> time_if_month_first_;
  std::vector<OpenDate> open_;
  std::string first_open_;
  std::uint64_t edges_without_time_ = 0;
};

}  // namespace rwne
