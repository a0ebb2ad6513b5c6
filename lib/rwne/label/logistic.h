#pragma once

// One-vs-rest logistic regression. Each class minimises ½|w|² + Σ log(1 + exp(−y w·x)), where x ends in a constant 1:
// the objective of liblinear with C = 1. Classes take their L-BFGS steps together, so one step is two matrix products.

#include <span>
#include <vector>

#include "rwne/graph/names.h"
#include "rwne/support/matrix.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

struct LabelledVector {
  std::span<const float> vector;
  std::span<const NodeId> classes;
};

class LogisticModel {
 public:
  /// `show` gets the number of classes that are done.
  LogisticModel(std::span<const LabelledVector> nodes, std::size_t classes, ThreadPool& pool,
                const std::function<void(std::size_t)>& show);

  /// Calls `visit(i, margins)` for each of `nodes`, in parallel. A class with no example has the lowest margin.
  void predict(std::span<const LabelledVector> nodes, ThreadPool& pool,
               const std::function<void(std::size_t, std::span<const float>)>& visit) const;

 private:
  Matrix weights_;  // [classes, dim]
  std::vector<float> intercepts_;
};

}  // namespace rwne
