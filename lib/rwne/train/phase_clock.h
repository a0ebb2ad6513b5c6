#pragma once

// Where a rank's training time goes. docs/runs.md defines the phases.

#include <array>
#include <optional>

#include "rwne/support/stopwatch.h"

namespace rwne {

/// kLoader is the work of the loader's threads, which runs beside the other phases. Those add up to the training time.
enum class Phase { kStarting, kSampling, kStep, kPacking, kWaiting, kFinishing, kLoader };
inline constexpr std::array kPhaseNames{"starting", "sampling", "step", "packing", "waiting", "finishing", "loader"};
using PhaseSeconds = std::array<double, kPhaseNames.size()>;

/// For one thread. Each moment counts for the innermost phase that is under way.
class PhaseClock {
 public:
  class Scope {
   public:
    /// Waiting counts only within another phase: that for a checkpoint or for the input is no training time.
    Scope(PhaseClock& clock, Phase phase) : clock_(clock), outer_(clock.current_) {
      if (outer_ || phase != Phase::kWaiting) clock_.switch_to(phase);
    }
    ~Scope() { clock_.switch_to(outer_); }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    PhaseClock& clock_;
    std::optional<Phase> outer_;
  };

  void add(Phase phase, double seconds) { seconds_[static_cast<std::size_t>(phase)] += seconds; }
  /// The seconds since the last call.
  PhaseSeconds take();

 private:
  void switch_to(std::optional<Phase> phase);

  PhaseSeconds seconds_{};
  std::optional<Phase> current_;
  Stopwatch since_switch_;
};

}  // namespace rwne
