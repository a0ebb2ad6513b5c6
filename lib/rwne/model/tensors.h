#pragma once

// Views between LibTorch's tensors and our plain matrices. None of them copies.

#include <ATen/Functions.h>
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

/// A gradient for some rows of a table of shape `sizes`. `rows` [count] is sorted and distinct; `values` is [count,
/// dim].
inline at::Tensor sparse_rows(const at::Tensor& rows, const at::Tensor& values, at::IntArrayRef sizes) {
  return at::_sparse_coo_tensor_unsafe(rows.unsqueeze(0), values, sizes, values.options().layout(at::kSparse))
      ._coalesced_(true);
}

/// `gradient` with sorted, distinct rows. Autograd drops the flag that says so, and a scan costs far less than a sort.
inline at::Tensor with_distinct_rows(const at::Tensor& gradient) {
  if (gradient.is_cpu() && gradient._indices().is_contiguous()) {
    const std::span<const std::int64_t> rows(gradient._indices().data_ptr<std::int64_t>(),
                                             static_cast<std::size_t>(gradient._nnz()));
    if (std::adjacent_find(rows.begin(), rows.end(), std::greater_equal<>()) == rows.end()) return gradient;
  }
  return gradient.coalesce();
}

/// Hands out the same memory step after step, unless an earlier tensor from it is still in use.
class ReusedTensor {
 public:
  /// [rows, columns], uninitialised.
  at::Tensor take(std::size_t rows, std::size_t columns) {
    const auto count = static_cast<std::int64_t>(rows * columns);
    if (!memory_.defined() || memory_.numel() < count || memory_.storage().use_count() > 1) {
      auto matrix = std::make_shared<Matrix>(1, (rows + rows / 8) * columns + 1);
      memory_ = at::from_blob((*matrix)[0], {static_cast<std::int64_t>(matrix->columns())}, [matrix](void* /*data*/) {},
                              at::kFloat);
    }
    return memory_.narrow(0, 0, count).view({static_cast<std::int64_t>(rows), static_cast<std::int64_t>(columns)});
  }

 private:
  at::Tensor memory_;
};

}  // namespace rwne
