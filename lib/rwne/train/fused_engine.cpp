// The engine for the CPU: the loss is one autograd function on Highway's kernels, and Adam runs within its backward().

#include "rwne/model/loss.h"
#include "rwne/train/batches.h"
#include "rwne/train/learner.h"

namespace rwne {
namespace {

class FusedEngine : public Engine {
 public:
  explicit FusedEngine(const Training& training)
      : peers_(training.peers),
        batches_(training),
        learner_(training, batches_.pool()),
        loss_(training.config, batches_.pool(), std::bind_front(&FusedEngine::take_gradient, this)) {}

  StepSums step(double learning_rate) override {
    const at::AutoGradMode with_gradients(true);  // The embedding program may have turned them off.
    const Batch& batch = batches_.next();
    const Loss loss = loss_(learner_.model.tables(), batch);
    learner_.adam.prepare_step(learning_rate, batches_.rounding_key());
    loss.total.backward();
    if (const at::Tensor operators = learner_.model.tables().operators; operators.defined()) {
      peers_.sum(rows_of(operators.grad()).values());
      learner_.adam.step();
      learner_.adam.release_gradients();
    }
    return {loss.terms, batch.pairs};
  }

 private:
  // Adam takes each piece of the gradient as backward() makes it, while the piece is still in cache. Writing all of it
  // to .grad and reading it back would cost more than the update does. It is safe because backward() reads only what
  // forward saved, and a row's own values before that row moves.
  void take_gradient(const RowGradients& produce) {
    batches_.apply_gradients(produce, std::bind_front(&SparseAdam::update_rows, &learner_.adam));
  }

  Peers& peers_;
  Batches batches_;
  Learner learner_;
  FusedLoss loss_;
};

std::unique_ptr<Engine> new_fused_engine(const Training& training) { return std::make_unique<FusedEngine>(training); }

}  // namespace

RWNE_PROVIDE(fused_engine, new_fused_engine);

}  // namespace rwne
