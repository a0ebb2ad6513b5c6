#pragma once

#include "rwne/model/model.h"
#include "rwne/model/tensors.h"
#include "rwne/train/engine.h"
#include "rwne/train/sparse_adam.h"

namespace rwne {

/// A state's tables as a model and its Adam, on train.device. On the CPU they are the state's own memory.
class Learner {
 public:
  Learner(const Training& training, ThreadPool& pool);

  /// Makes the state's tables current.
  void write_back() const;

 private:
  at::Tensor on_device(StoredRows rows, const Config& config);
  Model make_model(const Training& training);
  std::vector<SparseAdam::Entry> make_entries(const Training& training);

  // The fused engine runs no operator but for relations, and changing LibTorch's threads takes milliseconds.
  std::unique_ptr<OneTorchThread> one_torch_thread_;
  std::vector<std::pair<at::Tensor, at::Tensor>> mirrors_;  // On the host and on the device.

 public:
  Model model;
  SparseAdam adam;
};

}  // namespace rwne
