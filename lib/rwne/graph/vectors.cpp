#include "rwne/graph/vectors.h"

namespace rwne {

std::optional<NodeId> Vectors::find(std::string_view name) const { return names.find_maybe_escaped(name); }

NodeId Vectors::row_of(std::string_view name) const {
  const auto row = find(name);
  if (!row) names.fail_unknown(name);
  return *row;
}

}  // namespace rwne
