#include "rwne/model/model.h"

#include <string>

#include "rwne/kernels/pair_loss.h"
#include "rwne/model/tensors.h"

namespace rwne {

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
  PairScores scores;
  if (with_cosines) {
    const at::Tensor directions = vectors * at::rsqrt((vectors * vectors).sum(1, true) + kernels::kNormEpsilon);
    scores.cosines = pairs.dots(pairs.of_roots(directions), directions);
  }
  if (predictor_) {
    at::Tensor inputs = pairs.of_roots(vectors);
    for (torch::nn::Linear& layer : hidden_) inputs = at::tanh(layer->forward(inputs));
    scores.margins = pairs.dots(inputs, widened(predictor_->forward(pairs.rows)));
  }
  return scores;
}

}  // namespace rwne
