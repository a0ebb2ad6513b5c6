#pragma once

#include "rwne/input/table/cell_rows.h"
#include "rwne/support/plugins.h"
#include "rwne/support/text.h"

namespace rwne {

inline bool is_parquet(ByteSource& bytes) {
  const std::string_view start = bytes.peek();
  return start.starts_with("PAR1") && has(start, {"\0", 1});  // PAR1 is a gene, too.
}

/// The rows of one Parquet file, read through Arrow a batch at a time. A struct gives a column for each field, such as
/// "user.id", and a list of fixed size one for each place. A data frame's index comes first if it holds data.
RWNE_IN_PLUGIN(kParquet, parquet_rows, CellRows(ByteSource bytes));

}  // namespace rwne
