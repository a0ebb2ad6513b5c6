#include "rwne/graph/sides.h"

#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {

NodeId SidedIds::node_of(NodeId id, std::uint8_t side) {
  if (id == nodes_of_id_.size()) nodes_of_id_.push_back({kNoNode, kNoNode});
  std::array<NodeId, 2>& nodes = nodes_of_id_[id];
  if (nodes[side] != kNoNode) return nodes[side];
  if (nodes[1 - side] != kNoNode) {
    any_shared_ = true;
    if (shared_ == SharedId::kOneKind) return nodes[1 - side];
  }
  nodes[side] = static_cast<NodeId>(id_of_node_.size());
  id_of_node_.push_back(id);
  kinds_.of.push_back(side);
  return nodes[side];
}

Kinds SidedIds::finish(Names& names) {
  if (are_withdrawn()) return {};
  if (!any_shared_) return std::move(kinds_);
  Names prefixed;
  for (NodeId node = 0; node < id_of_node_.size(); ++node) {
    const std::string name = fmt::format("{}:{}", kinds_.names[kinds_.of[node]], names[id_of_node_[node]]);
    if (prefixed.add(name) != node) throw ContentError("both sides would have a node {}; rename a column", quote(name));
  }
  names = std::move(prefixed);
  kinds_.prefixed = true;
  return std::move(kinds_);
}

}  // namespace rwne
