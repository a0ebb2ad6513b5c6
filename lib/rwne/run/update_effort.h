#pragma once

// Whether an update trains in full, briefly, or not at all.

#include "rwne/store/run_folder.h"

namespace rwne {

/// Of all that training sees.
struct Change {
  bool is_any = false;
  double share_of_rows = 0;
  bool has_new_relation = false;
};

/// Tells `hooks` why, unless it is brief, and counts the update in `lineage`.
Effort choose_effort(const RunFolder& earlier, const Config& given, const Change& change, Lineage& lineage,
                     const Hooks& hooks);

}  // namespace rwne
