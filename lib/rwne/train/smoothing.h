#pragma once

// Operations on a whole table of vectors, before the first step and after the last. They spare frozen rows.

#include "rwne/graph/graph.h"
#include "rwne/support/thread_pool.h"
#include "rwne/train/peers.h"
#include "rwne/train/state.h"

namespace rwne {

/// Smoothing takes this many columns at a time, so that its copy is a fraction of a table.
inline constexpr std::size_t kSmoothingColumns = 32;
inline constexpr std::size_t kNodesPerTask = 256;

/// Calls `act(row, node)` on each of this rank's rows that is not frozen.
template <typename Act>
void for_free_rows(const State& state, ThreadPool& pool, const Act& act) {
  const std::size_t first = state.first_node();
  pool.for_ranges(state.rank.size(state.nodes), kNodesPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      if (state.frozen.empty() || state.frozen[first + row] == 0) act(row, static_cast<NodeId>(first + row));
    }
  });
}

/// Averages each of this rank's rows with its neighbours', `rounds` times.
void smooth(const Graph& graph, Rows own, std::int64_t rounds, double self_weight, const State& state, Peers& peers,
            ThreadPool& pool);
void set_free_lengths(Rows own, double length, const State& state, ThreadPool& pool);

}  // namespace rwne
