#include "rwne/train/loop.h"

#include <array>
#include <cmath>

#include "rwne/kernels/dense.h"
#include "rwne/support/error.h"
#include "rwne/support/stopwatch.h"
#include "rwne/train/starting_state.h"
#include "rwne/train/trainer.h"

namespace rwne {
namespace {

class Loop {
 public:
  Loop(const Graph& graph, const Config& config, State& state, Peers& peers, const Hooks& hooks,
       const Recorder& recorder)
      : graph_(graph),
        config_(config),
        state_(state),
        position_(state.position),
        start_(state.position),
        peers_(peers),
        hooks_(hooks),
        recorder_(recorder),
        schedule_(config, graph.nodes(), state.frozen, peers.rank()),
        steps_(schedule_.steps_per_epoch() * static_cast<std::uint64_t>(config.train.epochs)) {}

  void run() {
    position_.finished = false;
    if (position_.step < steps_) take_steps();
    if (position_.step == steps_) {
      if (has_finishing(config_)) finish_vectors(graph_, config_, state_, peers_);
      position_.epochs = static_cast<std::uint64_t>(config_.train.epochs);
      position_.finished = true;
    }
    save();
  }

 private:
  void take_steps() {
    Trainer trainer(graph_, config_, schedule_, state_, peers_);
    for (bool stop = false; !stop && position_.step < steps_;) {
      const double left = 1 - static_cast<double>(position_.step) / static_cast<double>(steps_);
      const Trainer::Step step =
          trainer.step(config_.optimizer.lr * (config_.rate_schedule() == RateSchedule::kLinear ? left : 1));

      // One sum over the ranks also lets them agree on when to stop and when to save.
      std::array<double, 5> sums{step.loss.local, step.loss.global, static_cast<double>(step.pairs),
                                 hooks_.should_stop && hooks_.should_stop() ? 1.0 : 0.0,
                                 since_save_.seconds() >= config_.checkpoint.every_seconds ? 1.0 : 0.0};
      peers_.sum(sums);
      const auto [local, global, pairs, stops, saves] = sums;
      if (!std::isfinite(local + global)) fail_not_finite();
      advance({{local, global}, static_cast<std::uint64_t>(pairs)});
      stop = stops > 0;
      if (saves > 0 && recorder_.save && !stop && position_.step < steps_) {
        trainer.copy_to_host();
        save();
      }
    }
    trainer.copy_to_host();
  }

  void advance(const Trainer::Step& step) {
    ++position_.step;
    position_.pairs += step.pairs;
    position_.epoch_pairs += step.pairs;
    position_.epoch_local += step.loss.local;
    position_.epoch_global += step.loss.global;
    position_.seconds = seconds_at_save_ + since_save_.seconds();
    const double epoch_loss =
        (position_.epoch_local + position_.epoch_global) / std::max(1.0, static_cast<double>(position_.epoch_pairs));
    if (position_.step % schedule_.steps_per_epoch() == 0) {
      ++position_.epochs;
      position_.loss = epoch_loss;
      if (recorder_.epoch_ended) recorder_.epoch_ended(position_);
      position_.epoch_local = position_.epoch_global = 0;
      position_.epoch_pairs = 0;
    }
    if (!hooks_.progress) return;
    const double seconds = position_.seconds - start_.seconds;
    hooks_.progress(
        {position_.step, steps_, position_.epochs, static_cast<std::uint64_t>(config_.train.epochs), epoch_loss,
         static_cast<double>(position_.pairs - start_.pairs) / seconds,
         seconds * static_cast<double>(steps_ - position_.step) / static_cast<double>(position_.step - start_.step)});
  }

  // The time that saving takes is not training time.
  void save() {
    position_.seconds = seconds_at_save_ += since_save_.seconds();
    // The last update may have spoiled a table that no loss has read yet.
    peers_.together([&] {
      for (const State::Table& table : state_.tables) {
        if (!kernels::all_finite(table.values.view().values())) fail_not_finite();
      }
    });
    if (recorder_.save) recorder_.save(state_);
    since_save_.restart();
  }

  [[noreturn]] void fail_not_finite() const {
    throw Error(
        "the loss is no longer finite in epoch {}; any earlier checkpoint is kept. Train again with a lower "
        "optimizer.lr",
        position_.epochs + 1);
  }

  Stopwatch since_save_;
  const Graph& graph_;
  const Config& config_;
  State& state_;
  Position& position_;
  const Position start_;
  double seconds_at_save_ = start_.seconds;
  Peers& peers_;
  const Hooks& hooks_;
  const Recorder& recorder_;
  const Schedule schedule_;
  const std::uint64_t steps_;
};

}  // namespace

void run_loop(const Graph& graph, const Config& config, State& state, Peers& peers, const Hooks& hooks,
              const Recorder& recorder) {
  Loop(graph, config, state, peers, hooks, recorder).run();
}

}  // namespace rwne
