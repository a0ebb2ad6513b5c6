#include "rwne/model/loss.h"

namespace rwne {

at::Tensor reference_loss(const PairScores& scores, const PairTensors& pairs, const Config::Loss& weights) {
  at::Tensor local = pairs.weights.new_zeros({});
  at::Tensor global = local;
  if (weights.gamma > 0) {
    const at::Tensor chances = (1 + pairs.signs * scores.cosines) / 2;
    local = -weights.gamma * (pairs.weights_apart * at::log(chances.clamp_min(kernels::kLogFloor))).sum();
  }
  if (weights.lambda > 0)
    global = -weights.lambda * (pairs.weights * at::log_sigmoid(pairs.signs * scores.margins)).sum();
  return at::stack({local, global});
}

}  // namespace rwne
