#pragma once

#include "rwne/graph/facts.h"
#include "rwne/support/matrix.h"

namespace rwne {

/// What a training with relations knows beyond its final vectors. The margin of an edge from i to j by the way r is
/// ends[j] · Rᵣ(askers[i]); see kernels/relation_loss.h.
struct Predictor {
  Matrix askers;     // [nodes, width]
  Matrix ends;       // [nodes, width]
  Matrix operators;  // [ways, width]
  Relations relations;

  /// From the trained tables.
  static Predictor of(Matrix embedding, Matrix predictor, Matrix operators, Relations relations = {}) {
    const std::span<float> sums = predictor.view().values();
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += embedding.view().data[i];
    return {std::move(embedding), std::move(predictor), std::move(operators), std::move(relations)};
  }
};

}  // namespace rwne
