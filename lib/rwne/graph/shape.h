#pragma once

#include <cstddef>

#include "rwne/graph/graph.h"

namespace rwne {

/// Degrees count the arcs that leave a node; components ignore direction.
struct Shape {
  std::size_t min_degree = 0;
  std::size_t median_degree = 0;
  std::size_t max_degree = 0;
  double mean_degree = 0;
  std::size_t components = 0;
  std::size_t largest_component = 0;
  std::size_t isolated_nodes = 0;
};

Shape measure_shape(const Graph& graph);

}  // namespace rwne
