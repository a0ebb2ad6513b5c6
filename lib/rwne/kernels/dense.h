#pragma once

#include <span>
#include <vector>

#include "rwne/graph/graph.h"
#include "rwne/support/stored_rows.h"

namespace rwne::kernels {

/// Fills `out` [a.rows, b.rows] with the dot product of each pair of rows.
void dot_products(ConstRows a, ConstRows b, std::span<float> out);
float dot(std::span<const float> a, std::span<const float> b);
/// out = Σ weights[i] × table[rows[i]]
void sum_rows(ConstRows table, std::span<const std::uint32_t> rows, const float* weights, float* out);
/// Those rows of `table` at length 1, in `room`. A zero row stays zero.
ConstRows gather_directions(ConstRows table, std::span<const std::uint32_t> rows, std::vector<float>& room);
/// Those rows of `table`, in the precision of `out`.
void gather_rows(ConstRows table, std::span<const std::uint32_t> rows, StoredRows out);

/// Replaces each margin m with σ(m), and returns Σ log(1 + eᵐ).
double sigmoids_and_loss(std::span<float> margins);

/// One over each row's norm; 0 for a zero row.
std::vector<float> inverse_norms(ConstRows rows);
/// Scales each row to norm `length`. A zero row stays zero.
void set_lengths(Rows rows, float length);
bool all_finite(std::span<const float> values);

bool all_finite(StoredRows table);

/// What a table lacks that holds only the nodes from `first_held` on.
struct ForeignRows {
  NodeId first_held = 0;
  StoredRows rows{};
  std::span<const NodeId> row_of_arc{};  // For each arc that leads to a node outside the table, in their order.
};

/// For the nodes from `begin` on, a row of `out` each: self_weight × the node's row of `table`, plus the rest × the
/// weighted mean of its neighbours' rows. `foreign.row_of_arc` starts with the arcs of `begin`.
void average_neighbours(const ArcView& graph, ConstRows table, NodeId begin, float self_weight, Rows out,
                        const ForeignRows& foreign = {});

}  // namespace rwne::kernels
