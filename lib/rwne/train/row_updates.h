#pragma once

#include <cstdint>
#include <span>

#include "rwne/model/gradient_sink.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// Applies Adam to distinct rows of this rank's tables, and passes over negative ones.
using UpdateRows = std::function<void(std::span<const std::int64_t> rows, const TableGradients& gradients)>;

/// Calls `use(begin, end, gradients)` on small pieces of the gradient of batch.rows[first, last), in parallel.
/// `widths` are the tables'.
void for_gradient_pieces(const RowGradients& produce, std::size_t first, std::size_t last,
                         std::array<std::size_t, 2> widths, ThreadPool& pool, const RowGradients& use);

}  // namespace rwne
