#include "rwne/sampling/loader.h"

#include <ctime>

#include "rwne/support/error.h"

namespace rwne {
namespace {

double seconds_of_this_thread() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace

Loader::Loader(const MakeSource& make_source, std::uint64_t first, std::uint64_t end, int threads, ThreadPool& pool)
    : pool_(pool), end_(end), ring_(depth_for(threads)), next_(first), oldest_in_use_(first) {
  const auto stride = static_cast<std::uint64_t>(threads);
  try {
    for (std::uint64_t i = 0; i < stride; ++i) {
      threads_.emplace_back(
          [this, source = make_source(), own_first = first + i, stride] { load(*source, own_first, stride); });
    }
  } catch (...) {
    stop();
    throw;
  }
}

Loader::~Loader() { stop(); }

void Loader::stop() {
  stopping_ = true;
  pool_.wake();
  for (std::thread& thread : threads_) thread.join();
}

void Loader::load(BatchSource& source, std::uint64_t first, std::uint64_t stride) {
  for (std::uint64_t step = first;; step += stride) {
    const auto may_go_on = [&] { return stopping_ || (step < end_ && step < oldest_in_use_ + ring_.size()); };
    pool_.help_until(std::cref(may_go_on));
    if (stopping_) return;
    Slot& slot = ring_[step % ring_.size()];
    try {
      slot.error = nullptr;
      const double start = seconds_of_this_thread();
      source.fill(step, slot.batch);
      slot.batch.seconds = seconds_of_this_thread() - start;
    } catch (...) {
      slot.error = std::current_exception();
    }
    slot.step = step;
    pool_.wake();
  }
}

const Batch* Loader::upcoming() {
  if (next_ >= end_) return nullptr;
  const Slot& slot = ring_[next_ % ring_.size()];
  pool_.help_until([&] { return slot.step == next_; });
  if (slot.error) std::rethrow_exception(slot.error);
  return &slot.batch;
}

Batch& Loader::next() {
  if (next_ >= end_) throw Error("the loader has no step {}", next_);
  const std::uint64_t step = next_++;
  oldest_in_use_ = step;
  pool_.wake();
  Slot& slot = ring_[step % ring_.size()];
  pool_.help_until([&] { return slot.step == step; });
  if (slot.error) std::rethrow_exception(slot.error);
  return slot.batch;
}

}  // namespace rwne
