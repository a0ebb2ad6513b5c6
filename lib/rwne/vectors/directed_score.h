#pragma once

// A Predictor's margin in plain products, which any runtime has:
//
//   margin(i, r, j) = Σ ends[j] × (askers[i] × straight[r] + askers[i][swap] × crossed[r])

#include <cstdint>

#include "rwne/graph/predictor.h"

namespace rwne {

struct PlainOperators {
  explicit PlainOperators(const Predictor& predictor);

  // Those that link, and the empty name. It stands for the only one, or else gives NaN.
  std::vector<std::string> relations;
  Matrix straight;  // [relations, width]
  Matrix crossed;
  std::vector<std::int64_t> swap;  // [width]
};

}  // namespace rwne
