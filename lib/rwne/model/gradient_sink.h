#pragma once

// A way for backward() to hand over the tables' gradient piece by piece, while each piece is still in cache, instead of
// leaving it whole in .grad. The gradient stays float32 whatever the tables are.

#include <array>
#include <functional>

#include "rwne/support/matrix.h"

namespace rwne {

/// Of the embedding and of the predictor, each [rows, width]. Without a predictor the second has no columns.
using TableGradients = std::array<Rows, 2>;

/// Fills the gradients of batch.rows[begin, end). Threads may call it at once for different rows.
using RowGradients = std::function<void(std::size_t begin, std::size_t end, const TableGradients& out)>;

using GradientSink = std::function<void(const RowGradients&)>;

}  // namespace rwne
