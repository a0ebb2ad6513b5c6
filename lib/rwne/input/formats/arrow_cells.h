#pragma once

// Arrow's typed columns as cells of text.

#include <cstdint>
#include <string>
#include <vector>

namespace arrow {
class Array;
class Field;
}  // namespace arrow

namespace rwne {

/// Appends the names of the table's columns that `field` becomes. `path` stands before them.
void append_column_names(const arrow::Field& field, const std::string& path, std::vector<std::string>& names);
/// Appends the cells of those columns for one row of `array`. A null is empty.
void append_cells(const arrow::Array& array, std::int64_t row, std::vector<std::string>& cells);

}  // namespace rwne
