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
  if (tables.operators.defined())
    operator_ = register_module("operator", std::make_shared<RelationOperator>(tables.operators));
  for (std::size_t i = 0; i < hidden.size(); i += 2) {
    torch::nn::Linear layer(hidden[i].size(1), hidden[i].size(0));
    layer->weight.set_data(hidden[i]);
    layer->bias.set_data(hidden[i + 1]);
    hidden_.push_back(register_module("hidden" + std::to_string(i / 2), layer));
  }
}

Tables Model::tables() const {
  return {embedding_->weight, predictor_ ? predictor_->weight : at::Tensor(),
          operator_ ? operator_->weight : at::Tensor()};
}

// at::embedding() sums a row's gradients in a fixed order on any device, and indexing does not.
void Model::score_crossings(const CrossingTensors& crossings, const at::Tensor& vectors, const at::Tensor& ends,
                            PairScores& scores) const {
  const auto cubes_of = [](const at::Tensor& rows) { return rows.abs().pow(3).sum(-1); };
  const at::Tensor askers = (at::embedding(vectors, crossings.askers) * crossings.shares.unsqueeze(-1)).sum(2);
  const at::Tensor own_ends = at::embedding(ends, crossings.ends);
  const at::Tensor turned = operator_->forward(askers, crossings.ways);
  scores.end_margins = (turned * own_ends).sum(-1);
  scores.rival_margins = at::bmm(turned, at::embedding(ends, crossings.rivals).transpose(1, 2));
  scores.cubes = cubes_of(askers) + cubes_of(operator_->diagonals_of(crossings.ways)) + cubes_of(own_ends);
}

PairScores Model::forward(const PairTensors& pairs, bool with_cosines) {
  const at::Tensor vectors = widened(embedding_->forward(pairs.rows));
  at::Tensor roots = pairs.of_roots(vectors);
  PairScores scores;
  if (with_cosines) scores.cosines = pairs.dots(directions_of(roots), directions_of(vectors));
  if (operator_) {
    score_crossings(pairs.crossings, vectors, vectors + widened(predictor_->forward(pairs.rows)), scores);
  } else if (predictor_) {
    for (torch::nn::Linear& layer : hidden_) roots = at::tanh(layer->forward(roots));
    scores.margins = pairs.dots(roots, widened(predictor_->forward(pairs.rows)));
  }
  return scores;
}

}  // namespace rwne
