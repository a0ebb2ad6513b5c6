#pragma once
// Whether an id that stands in both columns is one node or two, where the header does not say.

#include "rwne/graph/builder.h"
#include "rwne/input/guess/edge_columns.h"

namespace rwne {

/// Throws OpenQuestion where the rows, which are all in `builder`, were read as one kind and may well be two.
void ask_if_kinds_were_merged(const EdgeTable& edges, GraphBuilder& builder);

}  // namespace rwne
