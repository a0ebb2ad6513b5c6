#include "rwne/train/phase_clock.h"

#include <utility>

namespace rwne {

PhaseSeconds PhaseClock::take() {
  switch_to(current_);
  return std::exchange(seconds_, {});
}

void PhaseClock::switch_to(std::optional<Phase> phase) {
  if (current_) add(*current_, since_switch_.seconds());
  since_switch_.restart();
  current_ = phase;
}

}  // namespace rwne
