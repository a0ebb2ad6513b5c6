#pragma once

// Adam (Kingma and Ba, ICLR 2015) on some rows of a table. Each row keeps its own bias corrections, so a row that
// is touched rarely, as on a large graph, takes steps of the same size as one that is touched every time.

#include <cstdint>
#include <span>

#include "rwne/support/stored_rows.h"

namespace rwne::kernels {

inline constexpr double kAdamEpsilon = 1e-8;

/// The columns of AdamTables::per_row. A correction is 1 − βᵗ, where t counts that row's updates.
enum PerRowColumn : std::size_t { kFirstCorrection, kSecondCorrection, kRowMoment, kPerRowColumns };

struct AdamTables {
  StoredRows parameter;                  // [nodes, dim]
  Rows first;                            // [nodes, dim], or null when beta1 is 0
  Rows second;                           // [nodes, dim], or null for one moment per row
  Rows per_row;                          // [nodes, kPerRowColumns]
  std::span<const std::uint8_t> frozen;  // [nodes], or empty
};

struct AdamRates {
  double lr, beta1, beta2;
  std::uint64_t rounding_key = 0;  // With the row, decides how a bfloat16 table's update is rounded.
};

/// Updates `rows`, which are distinct, by `gradient` [rows, dim]. A negative row is passed over.
///
/// An update is often smaller than a bfloat16 can resolve. It is therefore rounded up or down at random, with the
/// chances that leave its mean as it was.
void adam_rows(const AdamTables& tables, AdamRates rates, std::span<const std::int64_t> rows, ConstRows gradient);

}  // namespace rwne::kernels
