#pragma once

// A *measure* is a number that says how much, such as a price. It is learnt as a number, and is no class.

#include "rwne/graph/nodes/labels.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/table.h"

namespace rwne {

/// Whether the classes of `labels` are the values of a measure.
bool are_measure(const Labels& labels);

/// The column of `table` that holds a measure of the nodes in the column `node`. Throws ContentError if several may.
std::size_t find_measure_column(const Table& table, std::size_t node);

/// Reads the cells of one column, which share a decimal mark and any unit, as in $1,200.50.
class MeasureParser {
 public:
  MeasureParser(const Table& table, std::size_t column, const std::string& decimal);
  /// Nothing if the cell marks a missing value. Throws ContentError if it is no number.
  std::optional<double> parse(std::string_view cell);

 private:
  WeightParser numbers_;
  std::string unit_;
};

}  // namespace rwne
