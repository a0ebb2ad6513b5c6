#pragma once

// Tables in JSON: a record a line, a list of records or of rows, and each layout of pandas' to_json.

#include <variant>

#include "rwne/input/table/cell_rows.h"
#include "rwne/input/table/table.h"

namespace rwne {

/// Whether `start`, the first bytes of a text, look like JSON.
bool starts_like_json(std::string_view start);
/// Whether its first line is a list such as ["a", "b"].
bool starts_with_json_row(std::string_view start);

/// The rows of `text` if it is a table. Otherwise it gives the text back, as it may be a graph.
/// `options` tell the names of columns from those of nodes.
std::variant<CellRows, TextSource> json_rows(TextSource text, const TableOptions& options);

}  // namespace rwne
