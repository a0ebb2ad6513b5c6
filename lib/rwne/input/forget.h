#pragma once

// Taking nodes and pairs out of all parts of a dataset.

#include "rwne/input/nodes/read_forget_list.h"

namespace rwne {

/// Removes them from the graph, and notes them in the lineage. A node that is left without a row goes too, unless it
/// has features that `places_lone_nodes`. Throws InputError if no edge would be left.
void forget(const ForgetList& list, bool places_lone_nodes, Dataset& dataset);

/// Removes what the labels and the node tables say of forgotten nodes, unless later rows have brought those back.
void remove_forgotten_cells(Dataset& dataset);

}  // namespace rwne
