#pragma once

#include <memory>

#include "rwne/config/config.h"
#include "rwne/kernels/pair_loss.h"
#include "rwne/sampling/walked_graph.h"
#include "rwne/support/plugins.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

/// Of some steps of one rank.
struct StepSums {
  kernels::LossTerms loss;
  std::uint64_t pairs = 0;

  StepSums& operator+=(const StepSums& other) {
    loss.local += other.loss.local;
    loss.global += other.loss.global;
    pairs += other.pairs;
    return *this;
  }
};

/// Holds the model's tables where and how it likes, and trains them a step at a time: batch, forward, backward, Adam.
class Engine {
 public:
  virtual ~Engine() = default;

  /// Starts the next step. Returns the sums of those that have ended since the last call: on the CPU, of this one.
  virtual StepSums step(double learning_rate) = 0;
  /// Waits for the steps that have not ended, and returns theirs.
  virtual StepSums wait() { return {}; }
  /// Makes the state's tables current.
  virtual void write_back() {}
};

/// What an engine trains. All of it must outlive the engine, whose first step is that of the state's position.
struct Training {
  const WalkedGraph& graph;
  const Config& config;
  const Schedule& schedule;
  State& state;
  Peers& peers;
};

RWNE_IN_PLUGIN(kTorch, fused_engine, std::unique_ptr<Engine>(const Training& training));
RWNE_IN_PLUGIN(kTorch, reference_engine, std::unique_ptr<Engine>(const Training& training));

inline std::unique_ptr<Engine> make_engine(const Training& training) {
  return training.config.uses_fused_engine() ? fused_engine(training) : reference_engine(training);
}

}  // namespace rwne
