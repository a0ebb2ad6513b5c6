#pragma once

// Views between LibTorch's tensors and our plain matrices, none of which copies, and what all users of LibTorch need.

#include <ATen/Functions.h>
#include <ATen/Parallel.h>
#include <ATen/core/Tensor.h>

#include "rwne/support/stored_rows.h"

namespace rwne {

/// `tensor` is float32, contiguous and on the CPU: [rows, columns], or [columns] for one row. Undefined gives null.
inline Rows rows_of(const at::Tensor& tensor) {
  if (!tensor.defined()) return {};
  TORCH_CHECK(tensor.is_cpu() && tensor.is_contiguous(), "the kernels need contiguous CPU tensors");
  return {tensor.data_ptr<float>(), tensor.dim() == 1 ? 1 : static_cast<std::size_t>(tensor.size(0)),
          static_cast<std::size_t>(tensor.size(-1))};
}

/// The same for a table [rows, columns] that may be bfloat16.
inline StoredRows stored_rows_of(const at::Tensor& tensor) {
  if (!tensor.defined() || tensor.scalar_type() != at::kBFloat16) return rows_of(tensor);
  return {tensor.data_ptr(), static_cast<std::size_t>(tensor.size(0)), static_cast<std::size_t>(tensor.size(1)),
          Precision::kBfloat16};
}

/// The memory must outlive the tensor.
inline at::Tensor stored_tensor_of(StoredRows rows) {
  return at::from_blob(rows.data, {static_cast<std::int64_t>(rows.rows), static_cast<std::int64_t>(rows.columns)},
                       rows.is_half() ? at::kBFloat16 : at::kFloat);
}

/// The memory must outlive the tensor.
inline at::Tensor tensor_of(ConstRows rows) {
  return at::from_blob(const_cast<float*>(rows.data),
                       {static_cast<std::int64_t>(rows.rows), static_cast<std::int64_t>(rows.columns)}, at::kFloat);
}

/// [count], int64. The memory must outlive the tensor.
inline at::Tensor longs_of(const std::vector<std::int64_t>& values) {
  return values.empty() ? at::empty({0}, at::kLong)
                        : at::from_blob(const_cast<std::int64_t*>(values.data()), {std::ssize(values)}, at::kLong);
}

/// bfloat16 is for storage, and arithmetic is in float32.
inline at::Tensor widened(const at::Tensor& stored) {
  return stored.scalar_type() == at::kBFloat16 ? stored.to(at::kFloat) : stored;
}

/// Row i of the result is the sum of weights[j] × table[rows[j]], for j from starts[i] up to the next start or the end.
/// It is summed in that order on any device. `weights` may be undefined. Autograd does not follow it.
inline at::Tensor weighted_sums(const at::Tensor& table, const at::Tensor& rows, const at::Tensor& starts,
                                const at::Tensor& weights) {
  return std::get<0>(at::embedding_bag(table.detach(), rows, starts, false, 0, false, weights, false));
}

/// LibTorch's own threads would compete with ours, and would make the order of its sums depend on their number.
class OneTorchThread {
 public:
  OneTorchThread() { at::set_num_threads(1); }
  ~OneTorchThread() { at::set_num_threads(before_); }
  OneTorchThread(const OneTorchThread&) = delete;
  OneTorchThread& operator=(const OneTorchThread&) = delete;

 private:
  int before_ = at::get_num_threads();
};

}  // namespace rwne
