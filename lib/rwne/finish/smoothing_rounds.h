#pragma once

#include <vector>

#include "rwne/kernels/neighbour_means.h"

namespace rwne {

struct Smoothing {
  std::int64_t rounds = 0;
  double self_weight = 0.5;
  /// If not empty, the result is a sum of the table after 0, 1, … rounds with these weights, and `rounds` is unused.
  std::span<const double> mix{};
  double error = 0;  // As output.smoothing_error.
};

/// What to run for that. There is no shortcut unless `is_symmetric`: the graph is undirected, and every row moves.
std::vector<kernels::SmoothingRound> rounds_for(const Smoothing& smoothing, bool is_symmetric);

}  // namespace rwne
