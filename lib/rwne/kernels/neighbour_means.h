#pragma once

#include "rwne/graph/graph.h"
#include "rwne/support/stored_rows.h"

namespace rwne::kernels {

/// What a table lacks that holds only the nodes from `first_held` on.
struct ForeignRows {
  NodeId first_held = 0;
  StoredRows rows{};
  std::span<const NodeId> row_of_arc{};  // For each arc that leads to a node outside the table, in their order.
};

/// One round of smoothing: a node's row becomes self_weight × itself plus the rest × the weighted mean of its
/// neighbours' rows, and then moves by `original_share` of the way to its original.
struct SmoothingRound {
  float self_weight = 0;
  float original_share = 0;
};

/// That for the nodes from `begin` on, a row of `out` each, which holds their originals if those count.
/// `foreign.row_of_arc` starts with the arcs of `begin`. All tables have one precision.
void average_neighbours(const ArcView& graph, StoredRows table, NodeId begin, SmoothingRound round, StoredRows out,
                        const ForeignRows& foreign = {});

}  // namespace rwne::kernels
