#pragma once

// The header and the layout of a table of labels.

#include <optional>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/input/nodes/label_use.h"
#include "rwne/input/table/table.h"

namespace rwne {

TableOptions label_table_options(const Config& config);

/// The columns whose header is a usual word for a node's name.
std::vector<std::size_t> node_columns(const Row& header);

/// What a cell of 1 or 0, 1 or -1, or true or false says. Nothing for other cells.
std::optional<bool> membership_in(std::string_view cell);

inline constexpr std::size_t kLastColumn = SIZE_MAX;

struct LabelColumns {
  LabelLayout layout = LabelLayout::kRows;
  std::optional<std::size_t> node;  // Nothing: line i is about node i.
  std::vector<std::size_t> labels;  // Empty: all but the node's.
};

/// Throws ContentError, naming the key that settles it, where the columns are ambiguous.
LabelColumns find_label_columns(const Table& table, const std::string& file, const Config& config, const LabelUse& use);

}  // namespace rwne
