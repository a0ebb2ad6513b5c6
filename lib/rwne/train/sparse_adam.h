#pragma once

#include <torch/optim/optimizer.h>

#include <span>
#include <vector>

#include "rwne/kernels/adam.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// Adam that touches only the rows in a sparse gradient; a dense one touches all. The state belongs to the caller,
/// who saves it. See kernels/adam.h for the arithmetic.
class SparseAdam : public torch::optim::Optimizer {
 public:
  struct Entry {
    at::Tensor parameter;                  // [rows, columns], or [columns] for one row
    at::Tensor first;                      // [rows, columns]; undefined when beta1 is 0
    at::Tensor second;                     // [rows, columns]; undefined for one moment per row
    at::Tensor per_row;                    // [rows, kernels::kPerRowColumns]
    std::span<const std::uint8_t> frozen;  // [rows], or empty
  };
  struct Options : torch::optim::OptimizerCloneableOptions<Options> {
    explicit Options(kernels::AdamRates initial) : rates(initial) {}
    double get_lr() const override { return rates.lr; }
    void set_lr(double lr) override { rates.lr = lr; }
    kernels::AdamRates rates;
  };

  SparseAdam(std::vector<Entry> entries, kernels::AdamRates rates, ThreadPool& pool);

  at::Tensor step(LossClosure closure = nullptr) override;
  /// Sets the rate, and the random bits for rounding, of the updates from now on.
  void prepare_step(double learning_rate, std::uint64_t rounding_key);

  /// Updates distinct `rows` of one entry at once, as a GradientSink does. Threads may update different rows together.
  void update_rows(std::size_t entry, std::span<const std::int64_t> rows, ConstRows gradient) const;

  /// Drops the gradients, which is cheaper than zeroing sparse ones and lets their memory be used again.
  void release_gradients();

  /// The same update in LibTorch operations, for devices other than the CPU. `rows` [n], `gradient` [n, columns].
  static void update_portably(const Entry& entry, kernels::AdamRates rates, at::Tensor rows, at::Tensor gradient);

 private:
  std::vector<Entry> entries_;
  std::vector<kernels::AdamTables> tables_;  // Of each entry, on the CPU.
  ThreadPool& pool_;
};

}  // namespace rwne
