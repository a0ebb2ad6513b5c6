#pragma once

// Operations on a whole table of vectors, before the first step and after the last. They spare frozen rows.

#include "rwne/finish/smoothing_rounds.h"
#include "rwne/graph/graph.h"
#include "rwne/support/thread_pool.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

inline constexpr std::size_t kNodesPerTask = 256;

/// Calls `act(row, node, values)` on each of this rank's rows that is not frozen, and stores the `values` it leaves.
template <typename Act>
void change_free_rows(StoredRows own, const State& state, ThreadPool& pool, const Act& act) {
  const std::size_t first = state.first_node();
  pool.for_ranges(own.rows, kNodesPerTask, [&](std::size_t begin, std::size_t end) {
    std::vector<float> values(own.columns);
    for (std::size_t row = begin; row < end; ++row) {
      if (state.is_frozen(first + row)) continue;
      own.load(row, values);
      act(row, static_cast<NodeId>(first + row), std::span(values));
      own.store(row, values);
    }
  });
}

/// Averages each of this rank's rows with its neighbours', round after round.
void smooth(const ArcView& graph, StoredRows own, const Smoothing& smoothing, const State& state, Peers& peers,
            ThreadPool& pool);

void set_free_lengths(StoredRows own, double length, const State& state, ThreadPool& pool);

}  // namespace rwne
