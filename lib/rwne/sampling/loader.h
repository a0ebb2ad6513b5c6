#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <memory>
#include <thread>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/sampling/batch.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// Data-loader threads that fill batches ahead of the trainer, in a bounded ring of reused buffers.
/// While the ring is full they work for `pool`, which must count them as its guests.
class Loader {
 public:
  using MakeSource = std::function<std::unique_ptr<BatchSource>()>;

  /// How many of a process's threads load. Beside a GPU, they have little else to do.
  static int threads_for(const Config& config) {
    const int threads = config.thread_count();
    return std::clamp(config.device() == Device::kCpu ? threads / 4 : threads - 1, 1, 16);
  }
  static std::size_t depth_for(int loader_threads) { return 2 * static_cast<std::size_t>(loader_threads) + 1; }

  /// Loads the steps from `first` up to `end`.
  Loader(const MakeSource& make_source, std::uint64_t first, std::uint64_t end, int threads, ThreadPool& pool);
  ~Loader();
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;

  /// The next batch, which is the caller's until the next call. Rethrows the error that filling it met.
  Batch& next();
  /// The batch after that, without taking it. Null if there is none.
  const Batch* upcoming();

 private:
  struct Slot {
    Batch batch;
    std::exception_ptr error;
    std::atomic<std::uint64_t> step{UINT64_MAX};
  };
  void load(BatchSource& source, std::uint64_t first, std::uint64_t stride);
  void stop();

  ThreadPool& pool_;
  const std::uint64_t end_;
  std::vector<Slot> ring_;
  std::uint64_t next_;
  std::atomic<std::uint64_t> oldest_in_use_;
  std::atomic<bool> stopping_{false};
  std::vector<std::thread> threads_;
};

}  // namespace rwne
