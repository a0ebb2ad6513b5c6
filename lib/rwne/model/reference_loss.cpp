#include "rwne/model/loss.h"

namespace rwne {

namespace {

at::Tensor relation_term(const PairScores& scores, const CrossingTensors& crossings, double decay) {
  const at::Tensor own = scores.end_margins - crossings.log_chances_of_ends;
  const at::Tensor is_end = crossings.ends.unsqueeze(2) == crossings.rivals.unsqueeze(1);
  const at::Tensor others =
      (scores.rival_margins - crossings.log_chances_of_rivals.unsqueeze(1)).masked_fill(is_end, -1e30);
  const at::Tensor surprise = at::logsumexp(at::cat({own.unsqueeze(2), others}, 2), 2) - own;
  return (crossings.weights * (surprise + decay * scores.cubes)).sum();
}

}  // namespace

at::Tensor reference_loss(const PairScores& scores, const PairTensors& pairs, const Config& config) {
  const Config::Loss& weights = config.loss;
  at::Tensor local = pairs.weights.new_zeros({});
  at::Tensor global = local;
  if (weights.gamma > 0) {
    const at::Tensor chances = (1 + pairs.signs * scores.cosines) / 2;
    local = -weights.gamma * (pairs.weights_apart * at::log(chances.clamp_min(kernels::kLogFloor))).sum();
  }
  if (config.trains_relations())
    global = config.relations.weight * relation_term(scores, pairs.crossings, config.relations.decay);
  if (config.global_weight() > 0)
    global = -weights.lambda * (pairs.weights * at::log_sigmoid(pairs.signs * scores.margins)).sum();
  return at::stack({local, global});
}

}  // namespace rwne
