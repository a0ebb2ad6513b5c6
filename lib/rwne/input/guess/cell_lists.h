#pragma once

#include "rwne/input/table/cells.h"

namespace rwne {

/// What stands between the items if these cells are lists, such as Action|Comedy, and otherwise '\0'.
char list_separator_of(const Cells& cells);

}  // namespace rwne
