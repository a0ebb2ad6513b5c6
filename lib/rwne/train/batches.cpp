#include "rwne/train/batches.h"

#include "rwne/model/exact_pairs.h"
#include "rwne/sampling/forward_walks.h"
#include "rwne/sampling/local_rows.h"
#include "rwne/sampling/pair_sampler.h"
#include "rwne/support/random.h"

namespace rwne {
namespace {

template <typename Source>
Loader::MakeSource copies_of(const Training& training) {
  return [source = Source(training.graph, training.config, training.schedule),
          &state = training.state]() -> std::unique_ptr<BatchSource> {
    auto copy = std::make_unique<Source>(source);
    if (state.rank.count == 1) return copy;
    return std::make_unique<LocalRows>(std::move(copy), state.rank, state.nodes);
  };
}

Loader::MakeSource source_for(const Training& training) {
  if (training.graph.sequences != nullptr) return copies_of<ForwardWalks>(training);
  return training.config.objective() == Objective::kExact ? copies_of<ExactPairs>(training)
                                                          : copies_of<PairSampler>(training);
}

}  // namespace

Batches::Batches(const Training& training)
    : training_(training),
      tables_{training.state.stored(kEmbedding, true), training.state.stored(kPredictor, true)},
      pool_(training.config.thread_count(), Loader::threads_for(training.config)),
      loader_(source_for(training), training.state.position.step,
              training.schedule.steps_per_epoch() * static_cast<std::uint64_t>(training.config.train.epochs),
              Loader::threads_for(training.config), pool_),
      next_step_(training.state.position.step) {}

const Batch& Batches::next() {
  Peers& peers = training_.peers;
  const Schedule& schedule = training_.schedule;
  const auto timed = peers.timed(Phase::kSampling);
  const std::uint64_t step = next_step_++;
  batch_ = &loader_.next();
  peers.clock().add(Phase::kLoader, batch_->seconds);
  if (peers.rank().count > 1 && !schedule.is_local(step))
    peers.fetch_ghosts(tables_, training_.state.nodes, *batch_,
                       schedule.is_local(step + 1) ? nullptr : loader_.upcoming());
  return *batch_;
}

std::uint64_t Batches::rounding_key() const {
  return Random(training_.config.train.seed, Stream::kRounding)
      .fork(next_step_ - 1)
      .fork(training_.state.rank.index)
      .bits();
}

void Batches::apply_gradients(const RowGradients& produce, const UpdateRows& update) {
  if (training_.schedule.is_local(next_step_ - 1)) return apply_own_gradients(tables_, *batch_, produce, update, pool_);
  training_.peers.apply_gradients(tables_, *batch_, produce, update, pool_);
}

}  // namespace rwne
