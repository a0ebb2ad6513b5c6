#pragma once

#include <vector>

#include "rwne/input/reading.h"

namespace rwne {

/// Counts, for each of `reading.tables`, its ids of each kind and how many of them another table has too. Warns where
/// tables do not meet, and where two kinds look like one. `nodes_of_tables` lists each table's nodes once.
void count_shared_ids(const Graph& graph, const std::vector<std::vector<NodeId>>& nodes_of_tables, Reading& reading);

}  // namespace rwne
