#pragma once

#include "rwne/input/formats/json/json_tree.h"
#include "rwne/input/table/cell_rows.h"

namespace rwne {

/// Gives the next record or row of a table in JSON. Nothing at the end.
using NextItem = std::function<std::optional<JsonTree>()>;

inline CellFormat json_format(std::optional<bool> has_header = {}) { return {"json", has_header, true}; }

/// The keys of the first records are the columns. An inner object's keys follow its own, as in "user.id".
CellRows rows_of_records(NextItem next);

}  // namespace rwne
