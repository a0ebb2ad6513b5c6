#pragma once

// The RWNE loss and its gradient in two passes.
//
// Forward runs over groups of roots. While a pair's rows are in cache it also sums the root's own gradient and the
// group's pull on its shared negatives, into `partials`; for each positive it keeps one Share.
// Backward runs over distinct rows, and adds up each row's shares in a fixed order.

#include <cstdint>
#include <span>

#include "rwne/sampling/batch.h"
#include "rwne/support/matrix.h"

namespace rwne::kernels {

inline constexpr float kNormEpsilon = 1e-12F;  // Added to a squared norm.
inline constexpr float kLogFloor = 1e-6F;      // The least that a logarithm of the local term sees.

/// What one slot adds to its node's rows: pull × partial − shrink × v to the embedding, predict × partial to W.
struct Share {
  std::uint32_t partial;
  float pull;
  float shrink;
  float predict;
};

struct PairLoss {
  const Batch* batch = nullptr;
  ConstRows embedding;  // [nodes, dim]
  ConstRows predictor;  // [nodes, dim]; unused when lambda is 0
  float gamma = 0;
  float lambda = 0;
  Rows partials;            // [partial_rows(batch), dim]
  std::span<Share> shares;  // [slots]
};

/// The two terms of the loss, already multiplied by γ and λ.
struct LossTerms {
  double local = 0;
  double global = 0;
};

inline std::size_t partial_rows(const Batch& batch) { return 2 * batch.first_positive_slot(); }

LossTerms forward_group(const PairLoss& loss, std::size_t group);

/// Writes `scale` times the gradient of batch.rows[begin, end) to those rows of the outputs, each [rows, dim].
void backward_rows(const PairLoss& loss, std::size_t begin, std::size_t end, float scale, Rows embedding_gradient,
                   Rows predictor_gradient);

}  // namespace rwne::kernels
