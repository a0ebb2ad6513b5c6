#include "rwne/train/smoothing.h"

#include "rwne/kernels/dense.h"

namespace rwne {

void smooth(const Graph& graph, Rows own, std::int64_t rounds, double self_weight, const State& state, Peers& peers,
            ThreadPool& pool) {
  Matrix buffer(rounds > 0 ? graph.nodes() : 0, std::min(own.columns, kSmoothingColumns));
  for (std::size_t column = 0; column < own.columns; column += kSmoothingColumns) {
    const Rows block{buffer[0], graph.nodes(), std::min(kSmoothingColumns, own.columns - column)};
    for (std::int64_t round = 0; round < rounds; ++round) {
      pool.for_ranges(own.rows, kNodesPerTask, [&, first = state.first_node()](std::size_t begin, std::size_t end) {
        for (std::size_t row = begin; row < end; ++row)
          std::copy_n(own[row] + column, block.columns, block[first + row]);
      });
      peers.fill_other_rows(block);
      for_free_rows(state, pool, [&](std::size_t row, NodeId node) {
        kernels::average_neighbours(graph, block, node, static_cast<float>(self_weight), own[row] + column);
      });
    }
  }
}

void set_free_lengths(Rows own, double length, const State& state, ThreadPool& pool) {
  for_free_rows(state, pool, [&](std::size_t row, NodeId /*node*/) {
    kernels::set_lengths(own.slice(row, row + 1), static_cast<float>(length));
  });
}

}  // namespace rwne
