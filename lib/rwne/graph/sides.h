#pragma once

// Reading one table whose sources and targets are two kinds of node.

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "rwne/graph/kinds.h"

namespace rwne {

using SideNames = std::vector<std::string>;  // Those of the sources and of the targets.
inline const SideNames kUnnamedSides{"left", "right"};

/// What an id that stands on both sides means.
enum class SharedId { kTwoNodes, kOneKind };

/// Numbers the nodes of a two-sided graph in order of arrival, while it is still open whether they need a prefix.
class SidedIds {
 public:
  SidedIds(SideNames names, SharedId shared) : shared_(shared), kinds_{std::move(names), {}, false} {}

  /// The node of `id`, which is a number in the graph's names so far.
  NodeId node_of(NodeId id, std::uint8_t side);
  bool are_withdrawn() const { return shared_ == SharedId::kOneKind && any_shared_; }
  /// Replaces the ids in `names` with the nodes' names.
  Kinds finish(Names& names);

 private:
  SharedId shared_;
  Kinds kinds_;
  std::vector<std::array<NodeId, 2>> nodes_of_id_;
  std::vector<NodeId> id_of_node_;
  bool any_shared_ = false;
};

}  // namespace rwne
