#pragma once

// The column of graph.time. The cell that settles the order of day, month and year may come late in the file, so dates
// that depend on it are corrected at its end.

#include <cmath>

#include "rwne/config/config.h"
#include "rwne/input/reading.h"
#include "rwne/input/table/date_orders.h"
#include "rwne/input/table/table.h"

namespace rwne {

class TimeColumn {
 public:
  TimeColumn(const Table& table, std::size_t column, DateOrder order)
      : table_(table), column_(column), orders_(order) {}

  /// The time of the table's row, in UTC if it names a zone, and NaN if its cell is empty or a placeholder. Throws
  /// ContentError if it is no time.
  double read();
  /// Says that the edges numbered from `begin` to before `end` are that row's.
  void note_edges(std::size_t begin, std::size_t end);
  /// Corrects the `times` of the edges, and tells `reading` of the column. Throws OpenQuestion if the dates have not
  /// shown their order.
  void finish(std::span<double> times, Reading& reading) const;

 private:
  struct OpenDate {
    std::size_t edge;
    std::array<double, 4> moments;  // By order.
  };

  void parse(std::string_view cell);
  [[noreturn]] void refuse(std::string_view cell) const;

  const Table& table_;
  std::size_t column_;
  DateOrders orders_;
  std::string cell_;  // The last that was read. The rows of one order share theirs.
  double time_ = NAN;
  std::optional<std::array<double, 4>> open_moments_;
  std::vector<OpenDate> open_;
  std::string first_open_;
  std::uint64_t edges_without_time_ = 0;
};

}  // namespace rwne
