#include "rwne/finish/lone_nodes.h"

#include <cmath>
#include <numeric>

#include "rwne/finish/feature_scaling.h"
#include "rwne/finish/own_numbers.h"
#include "rwne/finish/ridge.h"
#include "rwne/kernels/dense.h"
#include "rwne/kernels/linear_algebra.h"

namespace rwne {
namespace {

constexpr std::size_t kMostExamples = 50'000;  // They bound the time of a fit.
constexpr double kPenalty = 0.5;               // Times the mean squared length of an example.

// Those rows of `matrix`, each with `constant` in one more column, which gives the map its intercept.
SparseRows rows_with_constant(const SparseRows& matrix, std::span<const NodeId> rows, float constant) {
  SparseRows constants{std::vector<std::uint64_t>(rows.size() + 1), std::vector<std::uint32_t>(rows.size()),
                       std::vector<float>(rows.size(), constant), 1};
  std::iota(constants.offsets.begin(), constants.offsets.end(), 0);
  return side_by_side(some_rows(matrix, rows), constants);
}

// At least a little above 0.
double mean_square(const SparseRows& matrix, std::span<const NodeId> rows) {
  double sum = 1;
  for (const NodeId row : rows) {
    for (std::uint64_t i = matrix.offsets[row]; i < matrix.offsets[row + 1]; ++i)
      sum += double{matrix.values[i]} * matrix.values[i];
  }
  return sum / static_cast<double>(rows.size());
}

class Placer {
 public:
  Placer(const Graph& graph, const Config& config, StoredRows own, const State& state)
      : graph_(graph),
        scaled_(scale_features(graph.features)),
        own_(own),
        state_(state),
        row_of_(graph.nodes(), kNoNode) {
    columns_ = own.columns - own_number_columns(graph.features, static_cast<std::size_t>(config.features.dim));
    for (NodeId row = 0; row < own.rows; ++row) row_of_[state.node_at(state.first_node() + row)] = row;
  }

  // Every rank solves the same equations, from sums over the vectors that each holds.
  void place(KindId kind, Peers& peers, ThreadPool& pool) const {
    std::vector<NodeId> lone = graph_.lone;
    std::erase_if(lone, [&](NodeId node) { return graph_.kinds.kind_of(node) != kind; });
    const std::vector<NodeId> known = lone.empty() ? lone : examples_of(kind);
    if (known.empty()) return;
    const double square = mean_square(scaled_, known);
    const auto constant = static_cast<float>(std::sqrt(square));
    const SparseRows examples = rows_with_constant(scaled_, known, constant);

    Matrix products(examples.width, kernels::in_whole_registers(columns_));
    double total_length = 0;
    {
      Matrix vectors(known.size(), products.columns());
      for (std::size_t i = 0; i < known.size(); ++i) {
        if (row_of_[known[i]] != kNoNode) own_.load(row_of_[known[i]], {vectors[i], columns_});
        total_length += std::sqrt(kernels::dot(vectors.view().row(i), vectors.view().row(i)));
      }
      kernels::multiply(examples.transposed(), vectors.view(), products.view(), pool);
    }
    peers.sum(products.view().values());
    peers.sum(std::span(&total_length, 1));
    const Matrix map = solve_ridge(examples, std::move(products), kPenalty * square, pool);

    std::erase_if(lone, [&](NodeId node) {
      return row_of_[node] == kNoNode || state_.is_frozen(state_.first_node() + row_of_[node]);
    });
    Matrix placed(lone.size(), map.columns());
    kernels::multiply(rows_with_constant(scaled_, lone, constant), map.view(), placed.view(), pool);
    // A prediction is shorter than what it predicts, and a classifier would take that for doubt.
    kernels::set_lengths(placed.view(), static_cast<float>(total_length / static_cast<double>(known.size())));
    for (std::size_t i = 0; i < lone.size(); ++i) own_.store(row_of_[lone[i]], {placed[i], columns_});
  }

 private:
  // Evenly spaced among the nodes that have both features and edges.
  std::vector<NodeId> examples_of(KindId kind) const {
    std::vector<NodeId> all;
    for (NodeId node = 0; node < graph_.nodes(); ++node) {
      const bool is_lone = std::binary_search(graph_.lone.begin(), graph_.lone.end(), node);
      if (graph_.kinds.kind_of(node) == kind && !is_lone && graph_.features.describe(node)) all.push_back(node);
    }
    std::vector<NodeId> some(std::min(all.size(), kMostExamples));
    for (std::size_t i = 0; i < some.size(); ++i) some[i] = all[i * all.size() / some.size()];
    return some;
  }

  const Graph& graph_;
  SparseRows scaled_;
  StoredRows own_;
  const State& state_;
  std::vector<NodeId> row_of_;  // Among this rank's rows; kNoNode for the nodes of other ranks.
  std::size_t columns_ = 0;     // That the map gives.
};

}  // namespace

void place_lone_nodes(const Graph& graph, const Config& config, StoredRows own, const State& state, Peers& peers,
                      ThreadPool& pool) {
  if (graph.lone.empty() || !graph.features.exist() || config.features.dim <= 0) return;
  const Placer placer(graph, config, own, state);
  for (std::size_t kind = 0; kind < std::max<std::size_t>(graph.kinds.count(), 1); ++kind)
    placer.place(static_cast<KindId>(kind), peers, pool);
}

}  // namespace rwne
