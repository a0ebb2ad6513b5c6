#pragma once

#include "rwne/input/table/cell_rows.h"

namespace rwne {

inline constexpr std::string_view kLacksParquet =
    "this build lacks Parquet, because it found no Apache Arrow; build it again where pip can fetch pyarrow, or use "
    "CSV";

/// Whether this build reads and writes it.
bool has_parquet();

bool is_parquet(ByteSource& bytes);

/// The rows of one Parquet file, read through Arrow a batch at a time. A struct gives a column for each field, such as
/// "user.id", and a list of fixed size one for each place. A data frame's index comes first if it holds data.
CellRows parquet_rows(ByteSource bytes);

}  // namespace rwne
