#pragma once

#include "rwne/input/containers/byte_source.h"

namespace rwne {

bool is_workbook(const ByteSource& bytes);

/// The first visible sheet of an .xlsx workbook as tab-separated text, a line for each of its rows.
/// Cells give their stored values; a date is Excel's count of days.
ByteSource first_sheet_as_text(const ByteSource& workbook);

}  // namespace rwne
