#pragma once

// A *blend* adds up the views' scores, each at a weight that is not negative, and a bias for each column. It is fitted
// on scores that the views gave to examples which they had not seen. A penalty holds it near the usual weights, so it
// leaves them only as far as the examples give reason to.

#include <vector>

#include "rwne/label/target.h"
#include "rwne/support/matrix.h"

namespace rwne {

struct Blend {
  std::vector<float> weights;  // Of each view.
  std::vector<float> shares;   // How much each adds, of 1 in all.
  std::vector<float> biases;   // Of each column.
};

/// `scores` has a table for each view, of the shape of `truth`. Only their `rows` count, and may be none.
/// `usual_weights` say only how the views compare, once their scores are of one size.
Blend fit_blend(std::span<const Matrix> scores, ConstRows truth, std::span<const std::uint32_t> rows,
                std::span<const double> usual_weights, Target target);

}  // namespace rwne
