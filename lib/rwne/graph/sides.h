#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "rwne/graph/names.h"

namespace rwne {

using SideNames = std::array<std::string, 2>;
inline const SideNames kUnnamedSides{"left", "right"};

/// The two kinds of node in a graph whose every edge joins one of each, such as users and films.
struct Sides {
  SideNames names;
  std::vector<std::uint8_t> of;  // [nodes], each 0 or 1; empty where there is one kind of node.
  bool prefixed = false;         // Each node's name starts with its side's name and a colon.

  bool exist() const { return !of.empty(); }
  std::vector<NodeId> members(std::uint8_t side) const;
  /// Throws InputError, with the choices, if no side has this name.
  std::uint8_t named(const std::string& name) const;
};

/// What an id that stands on both sides means.
enum class SharedId { kTwoNodes, kOneKind };

/// Numbers the nodes of a two-sided graph in order of arrival, while it is still open whether they need a prefix.
class SidedIds {
 public:
  SidedIds(SideNames names, SharedId shared) : shared_(shared), sides_{std::move(names), {}, false} {}

  /// The node of `id`, which is a number in the graph's names so far.
  NodeId node_of(NodeId id, std::uint8_t side);
  bool are_withdrawn() const { return shared_ == SharedId::kOneKind && any_shared_; }
  /// Replaces the ids in `names` with the nodes' names.
  Sides finish(Names& names);

 private:
  SharedId shared_;
  Sides sides_;
  std::vector<std::array<NodeId, 2>> nodes_of_id_;
  std::vector<NodeId> id_of_node_;
  bool any_shared_ = false;
};

}  // namespace rwne
