#pragma once

// The words that people put above the columns of an edge table.

#include <optional>
#include <string_view>
#include <utility>

#include "rwne/config/config.h"
#include "rwne/input/table/table.h"

namespace rwne {

/// The source and target columns, if `header` names both.
std::optional<std::pair<std::size_t, std::size_t>> find_end_columns(const Row& header);
/// Whether a column or attribute of this name usually holds weights.
bool is_weight_name(std::string_view name);
/// Whether a column of this name usually numbers the rows.
bool is_index_name(std::string_view name);

/// The options for reading an edge table, with the rules that know its header.
TableOptions edge_table_options(const Config::Graph& options);

}  // namespace rwne
