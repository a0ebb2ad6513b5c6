#pragma once

#include <functional>
#include <string>

#include "rwne/input/containers/text_source.h"
#include "rwne/input/table/table.h"

namespace rwne {

/// The table that a caller looks for in a file.
struct WantedTable {
  std::string encoding = "auto";
  std::string sheet = "auto";
  TableOptions options{};
  /// Whether a sheet could be that table. Without it, the first one is.
  std::function<bool(const Table&)> fits{};
  bool may_be_json = false;
};

/// The text of a file. A workbook's sheet, Parquet, a table in JSON and a folder of such parts become text with a
/// CellFormat. Throws InputError for other binary formats.
TextSource open_text(ByteSource bytes, const WantedTable& wanted);
TextSource open_text(ByteSource bytes, const std::string& encoding);

}  // namespace rwne
