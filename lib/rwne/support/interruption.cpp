#include "rwne/support/interruption.h"

#include <utility>

namespace rwne {
namespace {

thread_local const std::function<bool()>* wants_interruption = nullptr;

}  // namespace

Interruptible::Interruptible(std::function<bool()> is_wanted)
    : is_wanted_(std::move(is_wanted)), outer_(std::exchange(wants_interruption, is_wanted_ ? &is_wanted_ : nullptr)) {}

Interruptible::~Interruptible() { wants_interruption = outer_; }

std::function<bool()> current_interruption() { return wants_interruption != nullptr ? *wants_interruption : nullptr; }

void interruption_point() {
  if (wants_interruption != nullptr && (*wants_interruption)()) throw Interrupted();
}

}  // namespace rwne
