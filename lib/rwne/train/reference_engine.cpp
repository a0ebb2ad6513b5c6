// The engine for any device, and for a deep predictor: LibTorch's own operators, step by step as in a textbook.

#include "rwne/model/loss.h"
#include "rwne/sampling/forward_walks.h"
#include "rwne/train/batches.h"
#include "rwne/train/device_queue.h"
#include "rwne/train/learner.h"

namespace rwne {
namespace {

PairShape shape_of_batches(const Training& training) {
  const Config& config = training.config;
  const bool is_exact = config.objective() == Objective::kExact;
  const auto count = [](std::size_t number) { return static_cast<std::int64_t>(number); };
  return {.groups = count(std::max<std::size_t>(training.schedule.most_groups(), 1)),
          .group_size = count(training.schedule.group_size()),
          .negatives = count(is_exact ? training.state.nodes : config.negatives_per_group()),
          .positives = count(is_exact ? training.state.nodes : config.walk_length()),
          .table_rows = count(training.state.stored(kEmbedding, true).rows),
          .crossings = count(config.crossings_per_root()),
          .rivals = config.trains_relations() ? config.relations.negatives : 0,
          .askers = count(training.graph.sequences != nullptr ? ForwardWalks::kAskers : 1)};
}

class ReferenceEngine : public Engine {
 public:
  explicit ReferenceEngine(const Training& training)
      : training_(training),
        shape_(shape_of_batches(training)),
        batches_(training),
        learner_(training, batches_.pool()),
        queue_(learner_.model.tables().embedding.device()) {}

  StepSums step(double learning_rate) override {
    const at::AutoGradMode with_gradients(true);  // The embedding program may have turned them off.
    const Config& config = training_.config;
    SparseAdam& adam = learner_.adam;

    const Batch& batch = batches_.next();
    const PairTensors pairs(batch, shape_, is_sharded() ? std::span<const std::uint8_t>() : training_.state.frozen,
                            queue_.upload());

    const PairScores scores = learner_.model.forward(pairs, config.loss.gamma > 0);
    const at::Tensor terms = reference_loss(scores, pairs, config);
    terms.sum().backward();

    adam.prepare_step(learning_rate, batches_.rounding_key());
    adam.spare_entries(pairs.is_free, batch.rows.size());
    if (is_sharded()) share_gradients();
    adam.step();
    adam.release_gradients();
    return queue_.end_step(terms.detach(), batch.pairs);
  }

  StepSums wait() override { return queue_.wait(); }
  void write_back() override { learner_.write_back(); }

 private:
  bool is_sharded() const { return training_.state.rank.count > 1; }

  // The gradient of each node's rows goes to the rank that owns them, which updates them at once. That of the operators
  // or the hidden layers becomes the sum of all ranks'.
  void share_gradients() {
    std::vector<at::Tensor> of_tables;
    for (const at::Tensor& parameter : learner_.model.parameters()) {
      at::Tensor& gradient = parameter.mutable_grad();
      if (gradient.is_sparse()) {
        of_tables.push_back(widened(std::exchange(gradient, {})._values()).contiguous());
      } else {
        training_.peers.sum(rows_of(gradient).values());
      }
    }
    const auto produce = [&](std::size_t begin, std::size_t end, const TableGradients& out) {
      for (std::size_t table = 0; table < of_tables.size(); ++table)
        std::ranges::copy(rows_of(of_tables[table]).slice(begin, end).values(), out[table].data);
    };
    batches_.apply_gradients(produce, std::bind_front(&SparseAdam::update_rows, &learner_.adam));
  }

  Training training_;
  PairShape shape_;
  Batches batches_;
  Learner learner_;
  DeviceQueue queue_;
};

std::unique_ptr<Engine> new_reference_engine(const Training& training) {
  return std::make_unique<ReferenceEngine>(training);
}

}  // namespace

RWNE_PROVIDE(reference_engine, new_reference_engine);

}  // namespace rwne
