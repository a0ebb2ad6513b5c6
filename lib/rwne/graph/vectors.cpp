#include "rwne/graph/vectors.h"

#include "rwne/support/text.h"

namespace rwne {

std::optional<NodeId> Vectors::find(std::string_view name) const {
  const auto row = names.find(name);
  return row ? row : names.find(percent_escape(name, true));
}

NodeId Vectors::row_of(std::string_view name) const {
  const auto row = find(name);
  if (!row) names.fail_unknown(name);
  return *row;
}

}  // namespace rwne
