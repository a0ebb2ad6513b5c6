#pragma once

// The term in which W predicts through a relation, and its gradient.
//
// A crossing has an asker i, a way r and an end j. An *operator* Rᵣ multiplies a vector by a complex diagonal: the
// first half of a row holds the real parts, the second the imaginary ones, and an odd last number is real. With eⱼ = Wⱼ
// + vⱼ,
//
//   margin  mⱼ = eⱼ · Rᵣ(vᵢ)
//   loss       = −log softmax(m − c)ⱼ + decay × (Σ|vᵢ|³ + Σ|Rᵣ|³ + Σ|eⱼ|³)
//
// The softmax is over the end and its group's rivals, but for a rival that is the end. c is the logarithm of each one's
// chance to be drawn as a rival, which makes the margins those of a softmax over all nodes. Where a crossing
// has several askers, vᵢ is the sum of their vectors by their shares.
//
// As in pair_loss.h, forward leaves a saved row and a GradientTerm for each slot, and backward_rows() sums them.

#include "rwne/kernels/pair_loss.h"

namespace rwne::kernels {

/// The saved rows that follow those of SavedLayout: one for each slot of this term, then each crossing's ∇Rᵣ.
class RelationLayout {
 public:
  explicit RelationLayout(const Batch& batch)
      : first_row_(SavedLayout(batch).rows()),
        first_slot_(batch.first_asker_slot()),
        slots_(batch.nodes.size() - first_slot_),
        crossings_(batch.crossings.ways.size()) {}

  std::size_t of_slot(std::size_t slot) const { return first_row_ + slot - first_slot_; }
  std::size_t operator_gradient(std::size_t crossing) const { return first_row_ + slots_ + crossing; }
  std::size_t rows() const { return operator_gradient(crossings_); }

 private:
  std::size_t first_row_, first_slot_, slots_, crossings_;
};

struct RelationLoss {
  ConstRows operators;  // [ways, dim]
  float weight = 0;
  float decay = 0;
};

/// The term of one group, already multiplied by its weight. `pairs` has the batch, the tables and the room.
double forward_crossings(const PairLoss& pairs, const RelationLoss& loss, std::size_t group);

/// Adds `scale` times the gradient of the operators to `out` [ways, dim].
void backward_operators(const PairLoss& pairs, float scale, Rows out);

/// out = Rᵣ(vector)
void apply_operator(std::span<const float> of_way, const float* vector, float* out);

}  // namespace rwne::kernels
