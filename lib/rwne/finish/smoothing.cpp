#include "rwne/finish/smoothing.h"

#include "rwne/finish/on_device.h"
#include "rwne/kernels/dense.h"

namespace rwne {
namespace {

// The arcs from this rank's nodes to those of other ranks.
struct Border {
  Border(const ArcView& graph, const State& state) {
    const std::size_t first = state.first_node();
    const std::size_t own = state.rank.size(state.nodes);
    for (std::size_t row = 0; row < own; ++row) {
      if (row % kNodesPerTask == 0) first_arc_of_task.push_back(row_of_arc.size());
      if (state.rank.count == 1) continue;
      for (const NodeId target : graph.neighbours(first + row)) {
        if (target - first >= own) row_of_arc.push_back(target);
      }
    }
    nodes = row_of_arc;
    std::sort(nodes.begin(), nodes.end());
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    for (NodeId& end : row_of_arc) end = static_cast<NodeId>(std::ranges::lower_bound(nodes, end) - nodes.begin());
  }

  std::span<const NodeId> rows_from(std::size_t row) const {
    return std::span(row_of_arc).subspan(first_arc_of_task[row / kNodesPerTask]);
  }

  std::vector<NodeId> nodes;       // Their distinct ends, sorted.
  std::vector<NodeId> row_of_arc;  // Each one's place among those.
  std::vector<std::size_t> first_arc_of_task;
};

// Fills `out` from the row `first` of `table` on, and from its `column` on.
void copy_out(StoredRows table, std::size_t first, std::size_t column, StoredRows out) {
  for (std::size_t row = 0; row < out.rows; ++row) {
    if (out.is_half()) std::copy_n(table.halves(first + row) + column, out.columns, out.halves(row));
    if (!out.is_half()) table.load(first + row, {out.floats(row), out.columns}, column);
  }
}

void copy_back(StoredRows rows, std::size_t first, std::size_t column, StoredRows table) {
  for (std::size_t row = 0; row < rows.rows; ++row) {
    if (rows.is_half()) std::copy_n(rows.halves(row), rows.columns, table.halves(first + row) + column);
    if (!rows.is_half()) table.store(first + row, {rows.floats(row), rows.columns}, column);
  }
}

}  // namespace

void smooth(const ArcView& graph, StoredRows own, const Smoothing& smoothing, const State& state, Peers& peers,
            ThreadPool& pool) {
  const std::vector<kernels::SmoothingRound> rounds = rounds_for(smoothing, !graph.directed && state.frozen.empty());
  if (rounds.empty()) return;
  if (state.torch_device) return smooth_on_device(graph, own, rounds, state);
  const std::size_t first = state.first_node();
  const std::size_t floats = smoothing_columns(graph.nodes(), own.columns, state.rank.count);
  const Precision precision = smoothing.error > 0 ? own.precision : Precision::kFloat32;
  const std::size_t width = floats * sizeof(float) / bytes_of(precision);
  const Border border(graph, state);
  const RowFetcher fetch_border = peers.row_fetcher(border.nodes, graph.nodes());
  std::array copies{Matrix(own.rows, floats), Matrix(own.rows, floats)};

  for (std::size_t column = 0; column < own.columns; column += width) {
    StoredRows before(copies[0][0], own.rows, std::min(width, own.columns - column), precision);
    StoredRows after(copies[1][0], before.rows, before.columns, precision);
    pool.for_ranges(own.rows, kNodesPerTask, [&](std::size_t begin, std::size_t end) {
      copy_out(own, begin, column, before.slice(begin, end));
    });
    for (const kernels::SmoothingRound& round : rounds) {
      const StoredRows foreign = fetch_border(before, pool);
      pool.for_ranges(own.rows, kNodesPerTask, [&](std::size_t begin, std::size_t end) {
        const StoredRows out = after.slice(begin, end);
        if (round.original_share > 0) copy_out(own, begin, column, out);
        kernels::average_neighbours(graph, before, static_cast<NodeId>(first + begin), round, out,
                                    {static_cast<NodeId>(first), foreign, border.rows_from(begin)});
        for (std::size_t row = begin; row < end; ++row) {
          if (state.is_frozen(first + row)) copy_out(own, row, column, after.slice(row, row + 1));
        }
        if (&round == &rounds.back()) copy_back(out, begin, column, own);
      });
      std::swap(before, after);
    }
  }
}

void set_free_lengths(StoredRows own, double length, const State& state, ThreadPool& pool) {
  change_free_rows(own, state, pool, [&](std::size_t /*row*/, NodeId /*node*/, std::span<float> values) {
    kernels::set_lengths({values.data(), 1, values.size()}, static_cast<float>(length));
  });
}

}  // namespace rwne
