#pragma once

// Keeps a GPU busy. The host queues a step while earlier ones run: its batch goes up from pinned memory on a stream of
// its own, and its loss comes down whenever the step has ended. On the CPU, every step has ended at once.

#include <c10/core/Event.h>

#include <deque>

#include "rwne/model/pair_tensors.h"
#include "rwne/train/engine.h"

namespace rwne {

class DeviceQueue {
 public:
  explicit DeviceQueue(at::Device device);

  /// Work that is queued after an upload waits for it, and the host does not.
  Upload upload() const;
  /// Once all of a step is queued. `terms` [2] are its loss. Returns the sums of the steps that have ended since the
  /// last call. It waits only if the host is several steps ahead.
  StepSums end_step(const at::Tensor& terms, std::uint64_t pairs);
  /// Waits for all steps, and returns their sums.
  StepSums wait() { return wait_until_left(0); }

 private:
  struct Step {
    at::Tensor terms;  // On the host.
    std::uint64_t pairs;
    c10::Event ended;  // One that was never recorded counts as past.
  };
  StepSums wait_until_left(std::size_t steps);

  at::Device device_;
  std::optional<c10::Stream> upload_stream_;
  std::deque<Step> running_;
};

}  // namespace rwne
