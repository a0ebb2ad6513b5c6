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

// A mix is summed by Horner's rule: start with the last weight, and after each round add the table at the weight
// before. The rows are kept as a weighted mean, so that a frozen row can stand for itself in every round. Returns the
// table's share in that mean, for each round.
std::vector<float> original_shares_of(const Smoothing& smoothing) {
  const std::span<const double> mix = smoothing.mix;
  if (mix.empty()) return std::vector<float>(static_cast<std::size_t>(smoothing.rounds));
  std::vector<float> shares;
  double weight_so_far = mix.back();
  for (auto added = mix.rbegin() + 1; added != mix.rend(); ++added) {
    weight_so_far += *added;
    shares.push_back(static_cast<float>(*added > 0 ? *added / weight_so_far : 0));
  }
  return shares;
}

}  // namespace

void smooth(const ArcView& graph, StoredRows own, const Smoothing& smoothing, const State& state, Peers& peers,
            ThreadPool& pool) {
  const std::vector<float> original_shares = original_shares_of(smoothing);
  const std::size_t rounds = original_shares.size();
  if (rounds == 0) return;
  if (state.torch_device) return smooth_on_device(graph, own, smoothing.self_weight, original_shares, state);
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
    for (std::size_t round = 1; round <= rounds; ++round) {
      const float original_share = original_shares[round - 1];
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
