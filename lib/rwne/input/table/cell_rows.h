#pragma once

// Formats that have cells of their own, such as Parquet, give CellRows. Those become text in one plain form, so that
// every reader of tables and every rule about columns serves them as it serves CSV.

#include <functional>
#include <string>
#include <vector>

#include "rwne/input/containers/text_source.h"
#include "rwne/input/table/find_separator.h"

namespace rwne {

struct CellRows {
  CellFormat format;
  Row header;  // Empty if the format does not name the columns.
  /// Puts the next row into its argument. False at the end.
  std::function<bool(Row&)> next;
};

/// `name` stands in messages, and for a ContentError from the rows.
TextSource as_text(const std::string& name, CellRows rows);

/// The rows of all parts, with columns matched by name, and with a column for each key of their folders.
CellRows join_parts(const std::vector<ByteSource::Part>& parts, const std::function<CellRows(ByteSource)>& rows_of);

/// Whether `header` is 0, 1, 2, as pandas has it for columns without names.
bool only_numbers_columns(const Row& header);

}  // namespace rwne
