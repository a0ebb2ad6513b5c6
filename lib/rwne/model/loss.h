#pragma once

// Two engines for one loss, summed over a batch's weighted pairs:
//   a positive:  −γ log sim(i,j)       − λ log σ(Wⱼ·vᵢ)
//   a negative:  −γ log (1 − sim(i,j)) − λ log (1 − σ(Wⱼ·vᵢ)),   where sim = (1 + cos(vᵢ, vⱼ)) / 2.
// A node paired with itself has only the second term.

#include <memory>

#include "rwne/config/config.h"
#include "rwne/kernels/pair_loss.h"
#include "rwne/model/gradient_sink.h"
#include "rwne/model/model.h"
#include "rwne/sampling/batch.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

struct Loss {
  at::Tensor total;  // A scalar to call backward() on. The tables' gradients are sparse, or go to a sink.
  kernels::LossTerms terms;
};

/// In plain LibTorch operations: the oracle for the fused engine, and the engine for other devices and deep predictors.
Loss reference_loss(Model& model, const Tables& tables, const Batch& batch, const Config::Loss& weights,
                    const GradientSink& sink = nullptr);

/// The float32 row of each of the batch's slots, as an autograd function whose backward() feeds `sink`.
Tables look_up_into_sink(const Tables& tables, const Batch& batch, const GradientSink& sink);

/// One autograd function on Highway kernels. The result does not depend on the number of threads.
class FusedLoss {
 public:
  FusedLoss(const Config::Loss& weights, ThreadPool& pool, GradientSink sink = nullptr);

  ~FusedLoss();

  /// backward() must come before the next call, and while `batch` lives.
  Loss operator()(const Tables& tables, const Batch& batch);

  struct Workspace;

 private:
  c10::intrusive_ptr<Workspace> workspace_;
};

}  // namespace rwne
