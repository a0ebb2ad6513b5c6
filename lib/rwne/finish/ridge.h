#pragma once

#include "rwne/graph/nodes/features.h"
#include "rwne/support/matrix.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// The map M [examples.width, k] with (XᵀX + penalty × I) M = `products`, where X is `examples`. With `products` = XᵀY,
/// that is the ridge regression of Y on X. It runs conjugate gradients, in time linear in the entries of X, until the
/// residual is `precision` times the first.
Matrix solve_ridge(const SparseRows& examples, Matrix products, double penalty, ThreadPool& pool,
                   double precision = 1e-3);

}  // namespace rwne
