#pragma once

#include <torch/nn/module.h>
#include <torch/nn/modules/embedding.h>
#include <torch/nn/modules/linear.h>

#include <vector>

#include "rwne/model/pair_tensors.h"
#include "rwne/model/relation_operator.h"

namespace rwne {

/// The rows that a batch's node numbers index: whole tables, or one rank's rows and its ghost rows.
struct Tables {
  at::Tensor embedding;    // [rows, dim]
  at::Tensor predictor;    // [rows, width]; undefined if no term uses it
  at::Tensor operators{};  // [ways, dim]; undefined without the relation term
};

/// Each is [roots, partners], or undefined where the loss has no use for it.
struct PairScores {
  at::Tensor cosines;  // cos(vᵢ, vⱼ)
  at::Tensor margins;  // Wⱼ·vᵢ, with vᵢ after any hidden layers

  // With relations, these stand in for the margins.
  at::Tensor end_margins{};    // [groups, crossings]
  at::Tensor rival_margins{};  // [groups, crossings, rivals]
  at::Tensor cubes{};          // [groups, crossings]
};

/// The embeddings v, the predictor W and any operators or hidden layers before it. It uses the given tensors without
/// copying them.
class Model : public torch::nn::Module {
 public:
  /// `hidden` holds each layer's weight [out, in], then its bias [out].
  explicit Model(const Tables& tables, const std::vector<at::Tensor>& hidden = {});

  Tables tables() const;
  /// The tables' gradients are sparse, with an entry for each of pairs.rows.
  PairScores forward(const PairTensors& pairs, bool with_cosines = true);

 private:
  void score_crossings(const CrossingTensors& crossings, const at::Tensor& vectors, const at::Tensor& ends,
                       PairScores& scores) const;

  torch::nn::Embedding embedding_{nullptr};
  torch::nn::Embedding predictor_{nullptr};
  std::shared_ptr<RelationOperator> operator_;
  std::vector<torch::nn::Linear> hidden_;
};

}  // namespace rwne
