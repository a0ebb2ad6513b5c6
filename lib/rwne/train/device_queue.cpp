#include "rwne/train/device_queue.h"

#include <ATen/Functions.h>
#include <c10/core/StreamGuard.h>

#include <thread>

namespace rwne {
namespace {

// c10's calls for any device, since those for CUDA would need its toolkit to compile.
c10::Stream current_stream(at::Device device) { return c10::impl::VirtualGuardImpl(device.type()).getStream(device); }

}  // namespace

DeviceQueue::DeviceQueue(at::Device device) : device_(device) {
  if (!device.is_cpu()) upload_stream_ = c10::impl::VirtualGuardImpl(device.type()).getStreamFromGlobalPool(device);
}

// LibTorch keeps pinned memory from being used again until its copy has ended.
Upload DeviceQueue::upload() const {
  if (!upload_stream_) return {};
  return {true, [device = device_, side = *upload_stream_](const at::Tensor& pinned) {
            const c10::Stream steps = current_stream(device);
            const c10::StreamGuard on_side(side);
            at::Tensor copy = pinned.to(device, pinned.scalar_type(), /*non_blocking=*/true);
            c10::Event arrived(device.type());
            arrived.record(side);
            arrived.block(steps);
            copy.record_stream(steps);  // Or a later upload could get its memory while this step still runs.
            return copy;
          }};
}

StepSums DeviceQueue::end_step(const at::Tensor& terms, std::uint64_t pairs) {
  constexpr std::size_t kMostStepsAhead = 3;
  const bool is_remote = !device_.is_cpu();
  Step step{at::empty({2}, at::TensorOptions(at::kFloat).pinned_memory(is_remote)), pairs, c10::Event(device_.type())};
  step.terms.copy_(terms, /*non_blocking=*/true);
  if (is_remote) step.ended.record(current_stream(device_));
  running_.push_back(std::move(step));
  return wait_until_left(kMostStepsAhead);
}

StepSums DeviceQueue::wait_until_left(std::size_t steps) {
  StepSums sums;
  while (!running_.empty()) {
    const Step& oldest = running_.front();
    if (oldest.ended.query()) {
      const float* terms = oldest.terms.data_ptr<float>();
      sums += {{terms[0], terms[1]}, oldest.pairs};
      running_.pop_front();
    } else if (running_.size() > steps) {
      std::this_thread::yield();
    } else {
      break;
    }
  }
  return sums;
}

}  // namespace rwne
