#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rwne/graph/graph.h"

namespace rwne {

struct CommunitySize {
  std::uint64_t nodes = 0;
  std::uint64_t arcs = 0;
};

/// Arranges the nodes of `communities`, a graph of communities, so that cutting the result into `shares` parts of equal
/// node counts gives parts with nearly equal arcs, and with little weight between them.
std::vector<NodeId> order_in_shares(const ArcView& communities, std::span<const CommunitySize> sizes,
                                    std::size_t shares);

}  // namespace rwne
