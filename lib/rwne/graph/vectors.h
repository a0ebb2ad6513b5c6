#pragma once

#include <optional>
#include <string_view>

#include "rwne/graph/names.h"
#include "rwne/graph/predictor.h"

namespace rwne {

/// One vector per name.
struct Vectors {
  Names names;
  Matrix values;                                 // [names, dim]
  std::shared_ptr<const Predictor> predictor{};  // Only from a training with relations.

  /// Also finds a name that a word2vec file holds escaped, such as "New York" as "New%20York".
  std::optional<NodeId> find(std::string_view name) const;
  /// Throws InputError, with near matches, if there is no such node.
  NodeId row_of(std::string_view name) const;
};

}  // namespace rwne
