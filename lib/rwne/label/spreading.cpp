#include "rwne/label/spreading.h"

#include <cmath>

#include "rwne/kernels/dense.h"
#include "rwne/support/interruption.h"

namespace rwne {

// A node is its own neighbour, by an edge of its mean weight. Each arc is divided by the roots of both ends' strengths,
// so that a hub neither floods its neighbours nor is flooded.
Spreading::Spreading(const ArcView& graph, ThreadPool& pool) : pool_(pool) {
  std::vector<double> scales(graph.nodes());
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    const auto degree = static_cast<double>(graph.degree(node));
    if (degree > 0) scales[node] = std::pow(graph.strength(node) * (degree + 1) / degree, -0.5);
  }
  step_.width = graph.nodes();
  step_.columns.reserve(graph.targets.size() + graph.nodes());
  step_.values.reserve(step_.columns.capacity());
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    step_.columns.push_back(node);
    step_.values.push_back(1 / static_cast<float>(graph.degree(node) + 1));
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
      step_.columns.push_back(graph.targets[arc]);
      step_.values.push_back(static_cast<float>(graph.weight(arc) * scales[node] * scales[graph.targets[arc]]));
    }
    step_.offsets.push_back(step_.columns.size());
  }
}

Matrix Spreading::spread(ConstRows start, int steps, float restart) const {
  constexpr std::size_t kRowsPerTask = 512;
  Matrix now = Matrix::copy_of(start);
  Matrix next(start.rows, start.columns);
  for (int step = 0; step < steps; ++step) {
    interruption_point();
    pool_.for_ranges(start.rows, kRowsPerTask, [&](std::size_t begin, std::size_t end) {
      for (std::size_t node = begin; node < end; ++node) {
        const std::uint64_t first = step_.offsets[node];
        const auto others = std::span(step_.columns).subspan(first, step_.offsets[node + 1] - first);
        kernels::sum_rows(now.view(), others, &step_.values[first], next[node]);
        for (std::size_t i = 0; i < start.columns; ++i) next[node][i] += restart * (start[node][i] - next[node][i]);
      }
    });
    std::swap(now, next);
  }
  return now;
}

}  // namespace rwne
