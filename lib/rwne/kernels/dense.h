#pragma once

#include <span>
#include <vector>

#include "rwne/graph/graph.h"
#include "rwne/support/matrix.h"

namespace rwne::kernels {

/// Fills `out` [a.rows, b.rows] with the dot product of each pair of rows.
void dot_products(ConstRows a, ConstRows b, std::span<float> out);
float dot(std::span<const float> a, std::span<const float> b);
/// One over each row's norm; 0 for a zero row.
std::vector<float> inverse_norms(ConstRows rows);
/// Scales each row to norm `length`. A zero row stays zero.
void set_lengths(Rows rows, float length);
bool all_finite(std::span<const float> values);

/// out = self_weight × table[node] + the rest × the weighted mean of its neighbours' rows. `table` is [nodes, width].
void average_neighbours(const Graph& graph, ConstRows table, NodeId node, float self_weight, float* out);

}  // namespace rwne::kernels
