#pragma once

// Lets a caller end work that takes no hooks, such as reading or smoothing. Such work passes an *interruption point*
// every few milliseconds: each task of a thread pool is one, and so is each piece that is read or written.

#include <cstddef>
#include <functional>

namespace rwne {

/// No std::exception, so that no fallback takes it for a damaged file.
struct Interrupted {};

/// While this lives, the interruption points of its thread ask `is_wanted`. The newest one counts.
class Interruptible {
 public:
  explicit Interruptible(std::function<bool()> is_wanted);
  ~Interruptible();
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;

 private:
  std::function<bool()> is_wanted_;
  const std::function<bool()>* outer_;
};

/// While this lives, nothing interrupts its thread.
class Uninterrupted : Interruptible {
 public:
  Uninterrupted() : Interruptible(nullptr) {}
};

/// What the interruption points of this thread ask now, for an Interruptible that adds a reason. It may be empty.
std::function<bool()> current_interruption();

/// Throws Interrupted if that is wanted.
void interruption_point();

/// The same, now and then, for a loop whose rounds are short.
inline void interruption_point(std::size_t round) {
  if (round % 4096 == 0) interruption_point();
}

}  // namespace rwne
