#pragma once

#include <torch/nn/module.h>

namespace rwne {

/// A complex diagonal for each way. kernels/relation_loss.h has its layout.
class RelationOperator : public torch::nn::Module {
 public:
  /// It uses `diagonals` [ways, dim] without copying them.
  explicit RelationOperator(const at::Tensor& diagonals) : weight(register_parameter("weight", diagonals)) {}

  /// [...] -> [..., dim]
  at::Tensor diagonals_of(const at::Tensor& ways) const { return at::embedding(weight, ways); }

  /// [..., dim], [...] -> [..., dim]
  at::Tensor forward(const at::Tensor& vectors, const at::Tensor& ways) const {
    const std::int64_t half = weight.size(1) / 2;
    const std::vector<at::Tensor> a = diagonals_of(ways).split_with_sizes({half, half, weight.size(1) % 2}, -1);
    const std::vector<at::Tensor> b = vectors.split_with_sizes({half, half, weight.size(1) % 2}, -1);
    return at::cat({a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0], a[2] * b[2]}, -1);
  }

  at::Tensor weight;
};

}  // namespace rwne
