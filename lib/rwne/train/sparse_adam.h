#pragma once

#include <torch/optim/optimizer.h>

#include <span>
#include <vector>

#include "rwne/kernels/adam.h"
#include "rwne/model/gradient_sink.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// Adam that touches only the rows in a sparse gradient, which must be distinct; a dense one touches all. The state
/// belongs to the caller, who saves it. See kernels/adam.h for the arithmetic.
class SparseAdam : public torch::optim::Optimizer {
 public:
  struct Entry {
    at::Tensor parameter;                  // [rows, columns], or [columns] for one row
    at::Tensor first;                      // [rows, columns]; undefined when beta1 is 0
    at::Tensor second;                     // [rows, columns]; undefined for one moment per row
    at::Tensor per_row;                    // [rows, kernels::kPerRowColumns]
    std::span<const std::uint8_t> frozen;  // [rows], or empty; for update_rows()
    bool spares_idle_rows = false;         // A row whose dense gradient is all 0 counts as untouched.
  };
  struct Options : torch::optim::OptimizerCloneableOptions<Options> {
    explicit Options(kernels::AdamRates initial) : rates(initial) {}
    double get_lr() const override { return rates.lr; }
    void set_lr(double lr) override { rates.lr = lr; }
    kernels::AdamRates rates;
  };

  SparseAdam(std::vector<Entry> entries, kernels::AdamRates rates, ThreadPool& pool);

  /// Updates by each parameter's .grad, in LibTorch's own operators and without waiting for the device.
  at::Tensor step(LossClosure closure = nullptr) override;
  /// Sets the rate, and the random bits for rounding, of the updates from now on.
  void prepare_step(double learning_rate, std::uint64_t rounding_key);

  /// From now on, step() passes over each entry of a sparse gradient for which `is_free` [entries, 1] has 0. Such
  /// entries may repeat a row that no free one has. None is free but among the first `used`.
  void spare_entries(const at::Tensor& is_free, std::size_t used);

  /// The same update on Highway's kernel, for a gradient that comes in pieces on the CPU: of distinct `rows` of the
  /// first two entries, the embedding and any predictor. Threads may update different rows together.
  void update_rows(std::span<const std::int64_t> rows, const TableGradients& gradients) const;

  /// Drops the gradients, which is cheaper than zeroing sparse ones and lets their memory be used again.
  void release_gradients();

 private:
  kernels::AdamRates rates_of(std::size_t entry) const;
  void update(std::size_t entry, const at::Tensor& rows, const at::Tensor& gradient, const at::Tensor& is_free) const;

  std::vector<Entry> entries_;
  std::vector<kernels::AdamTables> tables_;  // Of each entry, on the CPU.
  ThreadPool& pool_;
  at::Tensor is_free_;
  std::size_t used_entries_ = 0;
};

}  // namespace rwne
