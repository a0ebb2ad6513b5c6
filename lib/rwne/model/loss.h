#pragma once

// Two engines for one loss, summed over a batch's weighted pairs:
//   a positive:  −γ log sim(i,j)       − λ log σ(Wⱼ·vᵢ)
//   a negative:  −γ log (1 − sim(i,j)) − λ log (1 − σ(Wⱼ·vᵢ)),   where sim = (1 + cos(vᵢ, vⱼ)) / 2.
// A node paired with itself has only the second term. With relations, that of kernels/relation_loss.h replaces the
// second.

#include <memory>

#include "rwne/config/config.h"
#include "rwne/kernels/pair_loss.h"
#include "rwne/model/gradient_sink.h"
#include "rwne/model/model.h"
#include "rwne/sampling/batch.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// The two terms, as a tensor [2], in LibTorch's own operators.
at::Tensor reference_loss(const PairScores& scores, const PairTensors& pairs, const Config& config);

struct Loss {
  at::Tensor total;  // A scalar. Its backward() hands the node tables' gradient to the sink, and leaves the operators'
                     // in .grad.
  kernels::LossTerms terms;
};

/// One autograd function on Highway kernels. The result does not depend on the number of threads.
class FusedLoss {
 public:
  FusedLoss(const Config& config, ThreadPool& pool, GradientSink sink);

  ~FusedLoss();

  /// backward() must come before the next call, and while `batch` lives.
  Loss operator()(const Tables& tables, const Batch& batch);

  struct Workspace;

 private:
  c10::intrusive_ptr<Workspace> workspace_;
};

}  // namespace rwne
