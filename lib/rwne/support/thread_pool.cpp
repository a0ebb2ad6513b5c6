#include "rwne/support/thread_pool.h"

#include <utility>

#include "rwne/support/interruption.h"
#include "rwne/support/stopwatch.h"

namespace rwne {
namespace {

// Longer than the serial gaps in a training step, because waking a sleeper costs more than those gaps.
constexpr double kSpinSeconds = 300e-6;
constexpr std::uint64_t kOneFromBack = std::uint64_t{1} << 32;

std::uint64_t front_of(std::uint64_t range) { return range % kOneFromBack; }
std::uint64_t back_of(std::uint64_t range) { return range / kOneFromBack; }

}  // namespace

ThreadPool::ThreadPool(int threads, int guests) : parallel_(threads > 1) {
  try {
    for (int i = 1 + guests; i < threads; ++i) {
      workers_.emplace_back([this] { help_until([this] { return stopping_.load(); }); });
    }
  } catch (...) {
    stop();
    throw;
  }
}

ThreadPool::~ThreadPool() { stop(); }

void ThreadPool::stop() {
  stopping_ = true;
  wake();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::for_each(std::size_t count, const std::function<void(std::size_t)>& task) {
  if (!parallel_ || count < 2) {
    for (std::size_t i = 0; i < count; ++i) {
      interruption_point();
      task(i);
    }
    return;
  }
  task_ = &task;
  unfinished_ = count;
  unclaimed_ = count * kOneFromBack;
  wake();
  // The caller works from the front and the others from the back, so that rows tend to stay in one core's cache.
  while (run_task(true)) {
  }
  help_until([this] { return unfinished_ == 0; });
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

bool ThreadPool::has_task() const {
  const std::uint64_t range = unclaimed_;
  return front_of(range) < back_of(range);
}

bool ThreadPool::run_task(bool from_front) {
  std::uint64_t range = unclaimed_;
  do {
    if (front_of(range) >= back_of(range)) return false;
  } while (!unclaimed_.compare_exchange_weak(range, from_front ? range + 1 : range - kOneFromBack));
  try {
    interruption_point();
    (*task_)(from_front ? front_of(range) : back_of(range) - 1);
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!error_) error_ = std::current_exception();
  }
  if (--unfinished_ == 0) wake();
  return true;
}

void ThreadPool::help_until(const std::function<bool()>& ready) {
  const auto needed = [&] { return ready() || has_task(); };
  while (!ready()) {
    if (run_task(false)) continue;
    const Stopwatch idle;
    while (parallel_ && !needed() && idle.seconds() < kSpinSeconds) std::this_thread::yield();
    if (needed()) continue;
    std::unique_lock lock(mutex_);
    ++sleepers_;
    wakeup_.wait(lock, needed);
    --sleepers_;
  }
}

void ThreadPool::wake() {
  if (sleepers_ == 0) return;
  { const std::lock_guard lock(mutex_); }  // A sleeper is now either waiting, or yet to test its condition.
  wakeup_.notify_all();
}

}  // namespace rwne
