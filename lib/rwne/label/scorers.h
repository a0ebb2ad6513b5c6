#pragma once

// The models of the views. Each holds a row for every node, and learns anew from each lesson.

#include <memory>

#include "rwne/label/spreading.h"
#include "rwne/label/views.h"

namespace rwne {

using Scorer = decltype(View::score);

/// One-vs-rest logistic regression. `table` must outlive it.
Scorer logistic_on(ConstRows table, ThreadPool& pool);

/// Ridge regression, on rows of about length 1.
Scorer ridge_on(Matrix table, double penalty, ThreadPool& pool);
Scorer ridge_on(SparseRows table, double penalty, ThreadPool& pool);

/// The mean truth of the examples nearby, drawn towards 0 where few are.
Scorer examples_within(std::shared_ptr<const Spreading> spreading, std::size_t nodes, int steps, float restart);

}  // namespace rwne
