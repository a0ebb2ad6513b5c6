#include "rwne/model/model.h"

#include <string>

#include "rwne/kernels/pair_loss.h"
#include "rwne/model/tensors.h"

namespace rwne {
namespace {

at::Tensor directions_of(const at::Tensor& vectors) {
  return vectors * at::rsqrt(at::norm(vectors, 2, 1, true).square() + kernels::kNormEpsilon);
}

}  // namespace

Model::Model(const Tables& tables, const std::vector<at::Tensor>& hidden) {
  const auto table = [](const at::Tensor& weight) {
    return torch::nn::Embedding(
        torch::nn::EmbeddingOptions(weight.size(0), weight.size(1))._weight(weight).sparse(true));
  };
  embedding_ = register_module("embedding", table(tables.embedding));
  if (tables.predictor.defined()) predictor_ = register_module("predictor", table(tables.predictor));
  for (std::size_t i = 0; i < hidden.size(); i += 2) {
    torch::nn::Linear layer(hidden[i].size(1), hidden[i].size(0));
    layer->weight.set_data(hidden[i]);
    layer->bias.set_data(hidden[i + 1]);
    hidden_.push_back(register_module("hidden" + std::to_string(i / 2), layer));
  }
}

PairScores Model::forward(const PairTensors& pairs, bool with_cosines) {
  const at::Tensor vectors = widened(embedding_->forward(pairs.rows));
  at::Tensor roots = pairs.of_roots(vectors);
  PairScores scores;
  if (with_cosines) scores.cosines = pairs.dots(directions_of(roots), directions_of(vectors));
  if (predictor_) {
    for (torch::nn::Linear& layer : hidden_) roots = at::tanh(layer->forward(roots));
    scores.margins = pairs.dots(roots, widened(predictor_->forward(pairs.rows)));
  }
  return scores;
}

}  // namespace rwne
