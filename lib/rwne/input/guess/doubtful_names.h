#pragma once

#include "rwne/graph/names.h"
#include "rwne/input/reading.h"

namespace rwne {

/// Warns of two names that are probably one node, and of a name that probably stands for none. Throws ContentError for
/// an id that has lost digits.
void doubt_names(const Names& names, Reading& reading);

/// A warning if two of `names`, which are `kind` such as "classes", look like one.
std::vector<std::string> doubt_look_alikes(const Names& names, std::string_view kind);

}  // namespace rwne
