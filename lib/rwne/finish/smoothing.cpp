#include "rwne/finish/smoothing.h"

#include "rwne/kernels/dense.h"

namespace rwne {

// A mix is summed by Horner's rule: start with the last weight, and after each round add the table at the weight
// before.
void smooth(const Graph& graph, StoredRows own, const Smoothing& smoothing, const State& state, Peers& peers,
            ThreadPool& pool) {
  const std::span<const double> mix = smoothing.mix;
  const std::size_t rounds = mix.empty() ? static_cast<std::size_t>(smoothing.rounds) : mix.size() - 1;
  if (rounds == 0) return;
  const std::size_t first = state.first_node();
  const std::size_t width = smoothing_columns(graph.nodes(), own.columns, state.rank.count);
  const std::function<void(Rows)> fetch_neighbours = peers.neighbour_fetcher(graph, own.precision);
  std::array copies{Matrix(graph.nodes(), width), Matrix(graph.nodes(), width)};

  for (std::size_t column = 0; column < own.columns; column += width) {
    Rows before{copies[0][0], graph.nodes(), std::min(width, own.columns - column)};
    Rows after{copies[1][0], before.rows, before.columns};
    pool.for_ranges(own.rows, kNodesPerTask, [&](std::size_t begin, std::size_t end) {
      for (std::size_t row = begin; row < end; ++row) own.load(row, before.row(first + row), column);
    });
    // The rows are kept as a weighted mean, so that a frozen row can stand for itself in every round.
    double weight_so_far = mix.empty() ? 1 : mix.back();
    for (std::size_t round = 1; round <= rounds; ++round) {
      const double added = mix.empty() ? 0 : mix[rounds - round];
      weight_so_far += added;
      const auto original_share = static_cast<float>(added > 0 ? added / weight_so_far : 0);
      const bool is_last = round == rounds;
      fetch_neighbours(before);
      pool.for_ranges(own.rows, kNodesPerTask, [&](std::size_t begin, std::size_t end) {
        kernels::average_neighbours(graph, before, static_cast<NodeId>(first + begin),
                                    static_cast<float>(smoothing.self_weight), after.slice(first + begin, first + end));
        std::array<float, kMostSmoothingColumns> original{};
        for (std::size_t row = begin; row < end; ++row) {
          const std::span<float> values = after.row(first + row);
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
