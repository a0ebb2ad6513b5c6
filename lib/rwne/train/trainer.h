#pragma once

#include <memory>

#include "rwne/config/config.h"
#include "rwne/kernels/pair_loss.h"
#include "rwne/sampling/walked_graph.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

/// One step at a time: batch, loss, backward(), Adam. It starts at `state.position.step` and updates the tables in
/// place.
class Trainer {
 public:
  struct Step {
    kernels::LossTerms loss;  // Of this rank's pairs.
    std::uint64_t pairs = 0;
  };

  /// All arguments must outlive the trainer.
  Trainer(const WalkedGraph& graph, const Config& config, const Schedule& schedule, State& state, Peers& peers);
  ~Trainer();

  Step step(double learning_rate);
  /// Makes `state` current. On the CPU it always is.
  void copy_to_host();

 private:
  struct Parts;  // Keeps LibTorch out of this header.
  std::unique_ptr<Parts> parts_;
};

}  // namespace rwne
