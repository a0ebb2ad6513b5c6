#pragma once

#include <span>
#include <vector>

#include "rwne/support/stored_rows.h"

namespace rwne::kernels {

/// Fills `out` [a.rows, b.rows] with the dot product of each pair of rows.
void dot_products(ConstRows a, ConstRows b, std::span<float> out);
float dot(std::span<const float> a, std::span<const float> b);
/// Fills `out` [directions.rows, rows] with the cosine of each direction, which has length 1, to each of those rows of
/// `table`. That to a zero row is 0.
void cosines(ConstRows directions, ConstRows table, std::span<const std::uint32_t> rows, std::span<float> out);
/// out = Σ weights[i] × table[rows[i]]
void sum_rows(ConstRows table, std::span<const std::uint32_t> rows, const float* weights, float* out);
/// Those rows of `table` at length 1, in `room`. A zero row stays zero.
ConstRows gather_directions(ConstRows table, std::span<const std::uint32_t> rows, std::vector<float>& room);

/// Replaces each value v with exp(factor × v).
void take_exponentials(std::span<float> values, float factor);
void take_logarithms(std::span<float> values);
/// Replaces each margin m with σ(m), and returns Σ log(1 + eᵐ).
double sigmoids_and_loss(std::span<float> margins);

/// One over each row's norm; 0 for a zero row.
std::vector<float> inverse_norms(ConstRows rows);
/// Scales each row to norm `length`. A zero row stays zero.
void set_lengths(Rows rows, float length);
bool all_finite(std::span<const float> values);

bool all_finite(StoredRows table);

}  // namespace rwne::kernels
