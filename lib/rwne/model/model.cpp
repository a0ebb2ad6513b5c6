#include "rwne/model/model.h"

#include <string>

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

at::Tensor Model::predictor_input(at::Tensor vectors) {
  for (torch::nn::Linear& layer : hidden_) vectors = at::tanh(layer->forward(vectors));
  return vectors;
}

}  // namespace rwne
