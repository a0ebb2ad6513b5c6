#pragma once

#include "rwne/input/open_text.h"

namespace rwne {

bool is_workbook(const ByteSource& bytes);

/// A sheet of an .xlsx workbook, with a line for each of its rows. It is the sheet that `wanted` names, or else the
/// one visible sheet that fits. Throws OpenQuestion if several do.
TextSource open_sheet(const ByteSource& workbook, const WantedTable& wanted);

}  // namespace rwne
