#include "rwne/finish/final_vectors.h"

#include <numeric>
#include <optional>
#include <utility>

#include "rwne/finish/added_columns.h"
#include "rwne/finish/lone_nodes.h"
#include "rwne/finish/smoothing.h"
#include "rwne/finish/whitening.h"
#include "rwne/graph/builder.h"
#include "rwne/kernels/dense.h"
#include "rwne/kernels/linear_algebra.h"
#include "rwne/support/stopwatch.h"

namespace rwne {
namespace {

void smooth_embedding(const ArcView& graph, const Config::Output& output, State& state, Peers& peers,
                      ThreadPool& pool) {
  std::vector<double> mix = output.mix;
  mix.resize(static_cast<std::size_t>(output.smoothing) + 1);
  if (output.mix.empty()) mix.back() = 1;
  if (output.smoothing > 0) mix[1] += output.near_weight * std::reduce(mix.begin(), mix.end());
  smooth(graph, state.stored(kEmbedding), {output.smoothing, output.self_weight, mix, output.smoothing_error}, state,
         peers, pool);
}

// A new node's vector is made from its neighbours' smoothed embeddings, so those are smoothed too, although the frozen
// nodes end with their earlier vectors.
void finish_as_earlier_run(const ArcView& graph, const Config::Output& output, State& state, Peers& peers,
                           ThreadPool& pool) {
  const StoredRows own = state.stored(kEmbedding);
  const StoredRows earlier = state.stored(kEarlierVectors);
  const std::vector<std::uint8_t> frozen = std::exchange(state.frozen, {});
  const auto restore_frozen = [&] {
    for (std::size_t row = 0; row < own.rows; ++row) {
      if (frozen[state.first_node() + row] != 0) std::copy_n(earlier.bytes(row), own.row_bytes(), own.bytes(row));
    }
  };
  smooth_embedding(graph, output, state, peers, pool);
  apply_whitening(state.find(kWhiteningMap), own, state, pool);

  // A node that was there from the start also drew its neighbours to itself. Frozen ones cannot come, so a new node
  // goes towards them.
  constexpr double kOwnShare = 0.3;
  restore_frozen();
  set_free_lengths(own, 1, state, pool);
  smooth(graph, own, {1, kOwnShare}, state, peers, pool);
  set_free_lengths(own, 1, state, pool);
  restore_frozen();
  state.frozen = frozen;
}

// Singular vectors come out turned another way on every graph. So after a warm start, the block is mapped to where the
// earlier run had the nodes that both know, by least squares. `earlier` has zero rows for new nodes.
void align(Rows block, ConstRows earlier, std::size_t column, Peers& peers, ThreadPool& pool) {
  const std::size_t size = block.columns;
  Matrix known(block.rows, size);
  Matrix wanted(block.rows, size);
  for (std::size_t row = 0; row < block.rows; ++row) {
    std::copy_n(earlier[row] + column, size, wanted[row]);
    const bool is_old = kernels::dot(wanted.view().row(row), wanted.view().row(row)) > 0;
    if (is_old) std::copy_n(block[row], size, known[row]);
  }
  kernels::Square squares = kernels::inner_products(known.view(), known.view(), pool);
  kernels::Square products = kernels::inner_products(known.view(), wanted.view(), pool);
  peers.sum(squares.values);
  peers.sum(products.values);
  constexpr double kRidge = 1e-3;  // Leaves one solution where the old nodes span too few directions.
  for (std::size_t i = 0; i < size; ++i) squares(i, i) += kRidge;

  // The map turns the rows, and they keep their lengths.
  const std::vector<float> inverse_lengths = kernels::inverse_norms(block);
  kernels::apply_map(block, kernels::solve(squares, products), pool);
  for (std::size_t row = 0; row < block.rows; ++row) {
    const float length = inverse_lengths[row] > 0 ? 1 / inverse_lengths[row] : 0;
    kernels::set_lengths(block.slice(row, row + 1), length);
  }
}

// Each vector becomes its trained part at length 1, followed by the added parts at their weights.
void add_columns(const Graph& graph, const Config& config, State& state, Peers& peers, ThreadPool& pool) {
  struct Part {
    std::int64_t dim;
    double weight;
    Matrix (*compute)(const Graph&, const Config&, ThreadPool&);
  };
  const StoredRows trained = state.stored(kEmbedding);
  const Rows earlier = state.find(kEarlierColumns);
  set_free_lengths(trained, 1, state, pool);
  const StoredRows vectors =
      state.add({kVectors, trained.rows, static_cast<std::size_t>(config.model.dim), true, trained.precision});
  for (std::size_t row = 0; row < trained.rows; ++row)
    std::copy_n(trained.bytes(row), trained.row_bytes(), vectors.bytes(row));

  std::size_t column = 0;
  for (const Part& part : {Part{config.output.role_dim, config.output.role_weight, role_columns},
                           Part{config.output.spectral_dim, config.output.spectral_weight, spectral_columns},
                           Part{config.features.dim, config.features.weight, feature_columns}}) {
    if (part.dim <= 0) continue;
    const Matrix all = part.compute(graph, config, pool);
    Matrix own(trained.rows, all.columns());
    for (std::size_t row = 0; row < own.rows(); ++row)
      std::copy_n(all[state.node_at(state.first_node() + row)], all.columns(), own[row]);
    if (earlier.data != nullptr) align(own.view(), earlier, column, peers, pool);
    for (float& value : own.view().values()) value *= static_cast<float>(part.weight);
    for (std::size_t row = 0; row < own.rows(); ++row) {
      const float* values = state.is_frozen(state.first_node() + row) ? earlier[row] + column : own[row];
      vectors.store(row, {values, own.columns()}, trained.columns + column);
    }
    column += own.columns();
  }
  std::swap(state.tables.front(), state.tables.back());  // The whole vectors take the embedding's place.
}

}  // namespace

void finish_vectors(const TrainingGraph& graph, const Config& config, State& state, Peers& peers) {
  const Stopwatch stopwatch;
  const auto timed = peers.timed(Phase::kFinishing);
  ThreadPool pool(config.thread_count());
  std::erase_if(state.tables, [](const State::Table& table) { return !is_used_in_finishing(table.shape); });
  std::optional<Matrix> fitted;
  if (reuses_whitening(config)) {
    finish_as_earlier_run(graph.graph, config.output, state, peers, pool);
  } else {
    smooth_embedding(graph.graph, config.output, state, peers, pool);
    if (config.output.whitening > 0)
      fitted = whiten(state.stored(kEmbedding), config.output.whitening, state, peers, pool, graph.graph.lone);
  }
  const bool adds_columns = config.trained_dim() < static_cast<std::size_t>(config.model.dim);
  if (adds_columns || !graph.graph.lone.empty()) {
    std::shared_ptr<const Graph> given = graph.given();
    if (given->directed && !graph.graph.directed) given = std::make_shared<const Graph>(with_arcs_both_ways(*given));
    if (adds_columns) add_columns(*given, config, state, peers, pool);
    if (!given->lone.empty()) place_lone_nodes(*given, config, state.tables[0].view(), state, peers, pool);
  }
  state.tables.resize(1);
  state.tables[0].shape.name = kVectors;
  if (fitted) state.tables.push_back({whitening_shape(config.trained_dim()), std::move(*fitted)});
  if (config.output.length > 0) set_free_lengths(state.stored(kVectors), config.output.length, state, pool);
  state.position.seconds += stopwatch.seconds();
}

}  // namespace rwne
