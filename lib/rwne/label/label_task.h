#pragma once

#include "rwne/graph/kinds.h"
#include "rwne/label/labelled_vectors.h"
#include "rwne/label/learner.h"

namespace rwne {

/// The labelled nodes to learn from, and the other nodes of their kinds, which are to get an answer.
struct LabelTask {
  /// Only the rows that `counts` marks take part, and `kind` names them in messages, unless it is empty. Throws
  /// InputError if fewer than `least` labelled nodes have a vector. `vectors` and `labels` must outlive this.
  LabelTask(const Vectors& vectors, const Labels& given, const Kinds& kinds, const std::string& kind,
            std::vector<bool> counts, std::size_t least, const Hooks& hooks);

  const Labels& labels;
  LabelledVectors known;
  std::vector<NodeId> asked;
};

}  // namespace rwne
