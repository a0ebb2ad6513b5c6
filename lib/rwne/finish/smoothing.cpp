#include "rwne/finish/smoothing.h"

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

}  // namespace

// A mix is summed by Horner's rule: start with the last weight, and after each round add the table at the weight
// before.
void smooth(const ArcView& graph, StoredRows own, const Smoothing& smoothing, const State& state, Peers& peers,
            ThreadPool& pool) {
  const std::span<const double> mix = smoothing.mix;
  const std::size_t rounds = mix.empty() ? static_cast<std::size_t>(smoothing.rounds) : mix.size() - 1;
  if (rounds == 0) return;
  const std::size_t first = state.first_node();
  const std::size_t width = smoothing_columns(graph.nodes(), own.columns, state.rank.count);
  const Border border(graph, state);
  const RowFetcher fetch_border = peers.row_fetcher(border.nodes, graph.nodes(), own.precision);
  std::array copies{Matrix(own.rows, width), Matrix(own.rows, width)};

  for (std::size_t column = 0; column < own.columns; column += width) {
    Rows before{copies[0][0], own.rows, std::min(width, own.columns - column)};
    Rows after{copies[1][0], before.rows, before.columns};
    pool.for_ranges(own.rows, kNodesPerTask, [&](std::size_t begin, std::size_t end) {
      for (std::size_t row = begin; row < end; ++row) own.load(row, before.row(row), column);
    });
    // The rows are kept as a weighted mean, so that a frozen row can stand for itself in every round.
    double weight_so_far = mix.empty() ? 1 : mix.back();
    for (std::size_t round = 1; round <= rounds; ++round) {
      const double added = mix.empty() ? 0 : mix[rounds - round];
      weight_so_far += added;
      const auto original_share = static_cast<float>(added > 0 ? added / weight_so_far : 0);
      const bool is_last = round == rounds;
      const StoredRows foreign = fetch_border(before, pool);
      pool.for_ranges(own.rows, kNodesPerTask, [&](std::size_t begin, std::size_t end) {
        kernels::average_neighbours(graph, before, static_cast<NodeId>(first + begin),
                                    static_cast<float>(smoothing.self_weight), after.slice(begin, end),
                                    {static_cast<NodeId>(first), foreign, border.rows_from(begin)});
        std::array<float, kMostSmoothingColumns> original{};
        for (std::size_t row = begin; row < end; ++row) {
          const std::span<float> values = after.row(row);
          if (state.is_frozen(first + row)) {
            own.load(row, values, column);
          } else if (original_share > 0) {
            own.load(row, std::span(original).first(values.size()), column);
            for (std::size_t i = 0; i < values.size(); ++i) values[i] += original_share * (original[i] - values[i]);
          }
          if (is_last) own.store(row, values, column);
        }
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
