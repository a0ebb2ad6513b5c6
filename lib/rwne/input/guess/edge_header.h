#pragma once

// Whether a row is the header of an edge table, and which columns its words name as the ends.

#include <optional>
#include <utility>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/input/table/table.h"

namespace rwne {

using ColumnPair = std::pair<std::size_t, std::size_t>;

/// Each pair of columns that `header` names as a source and a target, the likeliest first.
std::vector<ColumnPair> find_end_columns(const Row& header);

/// The options for reading an edge table, with the rules that know its header.
TableOptions edge_table_options(const Config::Graph& options);
/// Those for a graph's table whose first row is like any other.
TableOptions headless_table_options(const Config::Graph& options);

}  // namespace rwne
