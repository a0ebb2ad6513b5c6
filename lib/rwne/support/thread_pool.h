#pragma once

// A pool for parallel loops that last microseconds. Tasks are claimed one by one, so a thread that is busy elsewhere
// delays nobody. That lets the data-loader thread be a member: it works here whenever its queue is full, and N
// threads keep N cores busy without competing for them.

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace rwne {

class ThreadPool {
 public:
  /// `threads` counts the caller, and `guests` threads of other owners that will call help_until.
  explicit ThreadPool(int threads, int guests = 0);
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  /// The caller and the pool's own threads.
  std::size_t threads() const { return workers_.size() + 1; }

  /// Calls `task(i)` for each i below `count`, and rethrows the first error. One caller at a time; no nesting.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& task);

  /// Calls `task(begin, end)` on pieces of [0, count). The pieces do not depend on the number of threads.
  template <typename Task>
  void for_ranges(std::size_t count, std::size_t grain, const Task& task) {
    const auto piece = [&](std::size_t i) { task(i * grain, std::min(count, (i + 1) * grain)); };
    for_each((count + grain - 1) / grain, std::cref(piece));
  }

  /// Runs the pool's tasks until `ready()`, which must read only atomics. Whoever makes it true calls wake().
  void help_until(const std::function<bool()>& ready);
  void wake();

 private:
  bool has_task() const;
  bool run_task(bool from_front);
  void stop();

  const bool parallel_;
  const std::function<void(std::size_t)>* task_ = nullptr;
  alignas(64) std::atomic<std::uint64_t> unclaimed_{0};  // The range [low 32 bits, high 32 bits).
  std::atomic<std::size_t> unfinished_{0};
  alignas(64) std::atomic<int> sleepers_{0};
  std::atomic<bool> stopping_{false};
  std::mutex mutex_;
  std::condition_variable wakeup_;
  std::exception_ptr error_;
  std::vector<std::thread> workers_;
};

}  // namespace rwne
