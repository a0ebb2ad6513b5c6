#include "rwne/train/loop.h"

#include <array>
#include <cmath>
#include <utility>

#include "rwne/kernels/dense.h"
#include "rwne/plan/exchanges.h"
#include "rwne/support/error.h"
#include "rwne/support/interruption.h"

namespace rwne {
namespace {

double loss_per_pair(const Position& position) {
  return (position.epoch_local + position.epoch_global) / std::max(1.0, static_cast<double>(position.epoch_pairs));
}

std::uint64_t agreed_steps_per_exchange(const ArcView& graph, const Config& config, Peers& peers) {
  if (!allows_local_steps(config, peers.rank().count)) return 1;
  const auto timed = peers.timed(Phase::kStarting);
  double chances = leaving_chances(graph, peers.rank());
  peers.sum(std::span(&chances, 1));
  return steps_per_exchange(config, chances / static_cast<double>(graph.nodes()));
}

}  // namespace

Loop::Loop(const WalkedGraph& graph, const Config& config, State& state, Peers& peers, const Hooks& hooks)
    : config_(config),
      state_(state),
      peers_(peers),
      hooks_(hooks),
      start_(state.position),
      schedule_(config, graph.roots(), state.frozen, peers.rank(), agreed_steps_per_exchange(graph, config, peers)),
      steps_(schedule_.steps_per_epoch() * static_cast<std::uint64_t>(config.train.epochs)),
      seconds_at_save_(start_.seconds) {
  const auto timed = peers_.timed(Phase::kStarting);
  state_.position.finished = false;
  if (has_step()) engine_ = make_engine({graph, config_, schedule_, state_, peers_});
  count_time();
}

Loop::Report Loop::step() {
  const Uninterrupted whole_step;
  const auto timed = peers_.timed(Phase::kStep);
  uncounted_.restart();
  Position& position = state_.position;
  since_meeting_ += engine_->step(learning_rate());
  wants_stop_ |= hooks_.should_stop && hooks_.should_stop();
  const bool is_time_to_save = !schedule_.is_local(position.step) && meet();
  ++position.step;
  count_time();

  const Report report{end_any_epoch(), is_time_to_save && has_step()};
  show_progress();
  if (report.save_is_due) {
    engine_->write_back();
    require_finite_tables();
    seconds_at_save_ = position.seconds;
  }
  return report;
}

// One sum over the ranks also lets them agree on when to stop and when to save. Returns whether to save.
bool Loop::meet() {
  Position& position = state_.position;
  const bool wants_save = position.seconds - seconds_at_save_ >= config_.checkpoint.every_seconds;
  const bool ends_epoch = (position.step + 1) % schedule_.steps_per_epoch() == 0;
  if (ends_epoch || wants_save || wants_stop_) since_meeting_ += engine_->wait();
  const StepSums own = std::exchange(since_meeting_, {});
  std::array<double, 5> sums{own.loss.local, own.loss.global, static_cast<double>(own.pairs), wants_stop_ ? 1.0 : 0.0,
                             wants_save ? 1.0 : 0.0};
  peers_.sum(sums);
  const auto [local, global, pairs, stops, saves] = sums;
  if (!std::isfinite(local + global)) fail_not_finite();
  stopped_ = stops > 0;
  position.pairs += static_cast<std::uint64_t>(pairs);
  position.epoch_pairs += static_cast<std::uint64_t>(pairs);
  position.epoch_local += local;
  position.epoch_global += global;
  return saves > 0;
}

void Loop::finish() {
  const auto timed = peers_.timed(Phase::kStep);
  uncounted_.restart();
  Position& position = state_.position;
  if (engine_) engine_->write_back();
  engine_.reset();
  if (position.step == steps_) {
    position.epochs = static_cast<std::uint64_t>(config_.train.epochs);
    position.finished = true;
  }
  count_time();
  require_finite_tables();
}

double Loop::learning_rate() const {
  if (config_.rate_schedule() == RateSchedule::kConstant) return config_.optimizer.lr;
  const double share_left = 1 - static_cast<double>(state_.position.step) / static_cast<double>(steps_);
  return config_.optimizer.lr * share_left;
}

void Loop::count_time() { state_.position.seconds += uncounted_.seconds(); }

std::optional<Position> Loop::end_any_epoch() {
  Position& position = state_.position;
  if (position.step % schedule_.steps_per_epoch() != 0) return std::nullopt;
  ++position.epochs;
  position.loss = loss_per_pair(position);
  const Position with_sums = position;
  position.epoch_local = 0;
  position.epoch_global = 0;
  position.epoch_pairs = 0;
  return with_sums;
}

void Loop::show_progress() const {
  if (!hooks_.progress) return;
  const Position& position = state_.position;
  const double seconds = position.seconds - start_.seconds;
  const double seconds_per_step = seconds / static_cast<double>(position.step - start_.step);
  hooks_.progress({position.step, steps_, position.epochs, static_cast<std::uint64_t>(config_.train.epochs),
                   position.epoch_pairs > 0 ? loss_per_pair(position) : position.loss,
                   static_cast<double>(position.pairs - start_.pairs) / seconds,
                   seconds_per_step * static_cast<double>(steps_ - position.step)});
}

// The last update may have spoiled a table that no loss has read yet.
void Loop::require_finite_tables() {
  peers_.together([&] {
    for (const State::Table& table : state_.tables) {
      if (!kernels::all_finite(table.view())) fail_not_finite();
    }
  });
}

void Loop::fail_not_finite() const {
  throw Error(
      "the loss is no longer finite in epoch {}; any earlier checkpoint is kept. Train again with a lower "
      "optimizer.lr",
      state_.position.epochs + 1);
}

}  // namespace rwne
