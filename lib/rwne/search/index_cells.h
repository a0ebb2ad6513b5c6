#pragma once

// What an index knows of some rows. k-means cuts them into *cells*, each with a *centre*. Equal rows always share a
// cell, so they do no harm; an index that links each row to its nearest falls apart on them. No step depends on the
// number of threads.

#include "rwne/graph/names.h"
#include "rwne/support/matrix.h"
#include "rwne/support/thread_pool.h"
#include "rwne/train/hooks.h"

namespace rwne {

/// Fewer rows are scanned about as quickly as an index could search them.
inline constexpr std::size_t kLeastIndexedRows = 20'000;

struct IndexCells {
  Matrix centres;              // [cells, dim]; only their directions count.
  std::vector<NodeId> of_row;  // The cell of each row of the table; kNoNode for one that is left out.
  std::size_t reach = 0;       // How many rows a query must see to find nearly all of its ten nearest.
};

/// Of those `rows` of `vectors`, which are at least one.
IndexCells cut_into_cells(ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool, const Hooks& hooks);

/// Puts those of `rows` that have no cell into that of their nearest centre.
void place_in_cells(IndexCells& cells, ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool,
                    const Hooks& hooks);

}  // namespace rwne
