#pragma once

// The RWNE loss and its gradient, in two passes over a batch.
//
// A pair joins a root i to another node j. It has a weight w, and a sign s: +1 for a positive, −1 for a negative.
//
//   cosine  c = vᵢ·vⱼ / (|vᵢ||vⱼ|)    local loss   −γ w log((1 + s c) / 2)    cosine slope  g = −γ w s / (1 + s c)
//   margin  m = Wⱼ·vᵢ                 global loss  −λ w log σ(s m)            margin slope  h = −λ w s σ(−s m)
//
// With a = g / (|vᵢ||vⱼ|), the pair adds to three gradients:
//
//   ∇vᵢ += a vⱼ − g c/|vᵢ|² vᵢ + h Wⱼ
//   ∇vⱼ += a vᵢ − g c/|vⱼ|² vⱼ
//   ∇Wⱼ += h vᵢ
//
// Forward (loss_forward.cpp) runs over groups of roots. While their rows are in cache it sums each root's ∇vᵢ, and the
// multiples of the group's vectors that go to each shared negative. These sums and a copy of each vᵢ are the *saved
// rows*. It then leaves one GradientTerm for each slot of the batch, which says what that slot adds to its node.
//
// Backward (loss_backward.cpp) runs over the batch's distinct nodes, and adds up each one's terms in slot order. One
// thread owns a node, so the result does not depend on the number of threads.

#include <cstdint>
#include <span>

#include "rwne/sampling/batch.h"
#include "rwne/support/stored_rows.h"

namespace rwne::kernels {

inline constexpr float kNormEpsilon = 1e-12F;  // Added to a squared norm.
inline constexpr float kLogFloor = 1e-6F;      // The least that a logarithm of the local term sees.

/// The memory layout of the saved rows: four blocks, in the order of these methods. Roots and negatives count from 0.
class SavedLayout {
 public:
  explicit SavedLayout(const Batch& batch) : roots_(batch.roots), negatives_(batch.negatives()) {}

  /// ∇vᵢ
  static std::uint32_t root_gradient(std::size_t root) { return root; }
  /// Σ a vᵢ over the group's roots
  std::uint32_t negative_embedding_sum(std::size_t negative) const { return roots_ + negative; }
  /// Σ h vᵢ over the group's roots
  std::uint32_t negative_predictor_sum(std::size_t negative) const { return roots_ + negatives_ + negative; }
  /// vᵢ. This block has the precision of the tables, and its rows are packed.
  std::uint32_t root_copy(std::size_t root) const { return roots_ + 2 * negatives_ + root; }

  std::size_t rows() const { return 2 * (roots_ + negatives_); }

 private:
  std::size_t roots_;
  std::size_t negatives_;
};

/// What one slot adds to its node j:  ∇vⱼ += to_embedding × row − radial × vⱼ,  ∇Wⱼ += to_predictor × row.
struct GradientTerm {
  std::uint32_t saved_row;  // For a negative, ∇Wⱼ takes its negative_predictor_sum instead.
  float to_embedding;       // a for a positive; 1 where the row is a sum already
  float radial;             // g c/|vⱼ|²
  float to_predictor;       // h for a positive; 1 for a negative; 0 for a root
};

struct PairLoss {
  const Batch* batch = nullptr;
  StoredRows embedding;  // [nodes, dim]
  StoredRows predictor;  // [nodes, dim]; without columns if no term uses it
  float gamma = 0;
  float lambda = 0;
  Rows saved;                              // [SavedLayout::rows(), dim]; forward writes it
  std::span<GradientTerm> gradient_terms;  // [slots]; forward writes it
};

/// The two terms of the loss, already multiplied by γ and λ.
struct LossTerms {
  double local = 0;
  double global = 0;
};

LossTerms forward_group(const PairLoss& loss, std::size_t group);

/// Writes `scale` times the gradient of batch.rows[begin, end) to the outputs, each [end − begin, dim]. Of the
/// tables it reads only those rows, so other rows may be updated meanwhile.
void backward_rows(const PairLoss& loss, std::size_t begin, std::size_t end, float scale, Rows embedding_gradient,
                   Rows predictor_gradient);

}  // namespace rwne::kernels
