#pragma once

#include <span>
#include <vector>

#include "rwne/graph/graph.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// All nodes, arranged so that those of one community, and of one part of a community, stand together. It takes time
/// linear in the arcs, and depends on nothing but its arguments. With several `shares`, see order_in_shares().
std::vector<NodeId> community_order(const ArcView& graph, std::size_t shares = 1);

/// `graph` without its names, and with node `order[i]` as node i.
Graph in_order(const ArcView& graph, std::span<const NodeId> order, ThreadPool& pool);

/// The place of each node in `order`.
std::vector<NodeId> places_in(std::span<const NodeId> order);

}  // namespace rwne
