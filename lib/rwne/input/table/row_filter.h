#pragma once

#include <vector>

#include "rwne/config/config.h"
#include "rwne/input/table/condition.h"
#include "rwne/input/table/table.h"

namespace rwne {

/// The conditions of graph.where, on the columns of one table.
class RowFilter {
 public:
  /// Throws InputError if a condition is none, or names no column of `table`.
  RowFilter(const Table& table, const Config::Graph& options);

  bool empty() const { return tests_.empty(); }
  bool looks_at(std::size_t column) const;
  /// Whether all hold for the row that the table is at.
  bool keeps_row();

 private:
  struct Test {
    Condition condition;
    std::size_t column;
  };

  const Table& table_;
  std::vector<Test> tests_;
};

}  // namespace rwne
