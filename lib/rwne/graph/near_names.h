#pragma once

#include "rwne/graph/names.h"

namespace rwne {

/// Says that `name` is not among `names`, and which come nearest. Its time does not grow with a large graph.
std::string why_unknown(std::string_view name, const Names& names);

}  // namespace rwne
