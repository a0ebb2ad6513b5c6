#include "rwne/finish/added_columns.h"

#include <cmath>
#include <numeric>

#include "rwne/finish/projection.h"
#include "rwne/kernels/dense.h"

namespace rwne {
namespace {

constexpr double kSpectralDamping = 0.25;  // A hub is a neighbour of many, so sharing it says less.

std::vector<float> total_degrees(const Graph& graph) {
  std::vector<float> degrees(graph.nodes());
  for (std::size_t node = 0; node < graph.nodes(); ++node) degrees[node] = static_cast<float>(graph.degree(node));
  for (std::size_t arc = 0; graph.directed && arc < graph.targets.size(); ++arc) ++degrees[graph.targets[arc]];
  return degrees;
}

struct ColumnSummary {
  double filled = 0;
  double empty = 0;
  double sum = 0;
  double squares = 0;
  bool is_binary = true;
  bool is_whole = true;
};

// Puts columns of different units on one scale. One that most nodes have, such as an age, gets mean 0 and deviation 1,
// and its empty cells the mean. A sparse one, such as a word's count, is damped and weighted by its rarity (TF-IDF).
class FeatureScaling {
 public:
  explicit FeatureScaling(const SparseRows& raw) : raw_(raw), columns_(raw.width) {
    for (std::size_t row = 0; row < raw.rows(); ++row) nodes_ += raw.offsets[row + 1] > raw.offsets[row] ? 1 : 0;
    for (std::size_t i = 0; i < raw.values.size(); ++i) {
      ColumnSummary& column = columns_[raw.columns[i]];
      const double value = raw.values[i];
      if (std::isnan(value)) {
        ++column.empty;
        continue;
      }
      ++column.filled;
      column.sum += value;
      column.squares += value * value;
      column.is_binary &= value == 1;
      column.is_whole &= std::floor(value) == value;
    }
    double sparse_cells = 0;
    for (std::uint32_t column = 0; column < raw.width; ++column) {
      if (is_dense(columns_[column])) dense_.push_back(column);
      if (!is_dense(columns_[column])) sparse_cells += columns_[column].filled;
    }
    sparse_length_ = std::sqrt(sparse_cells / nodes_);
  }

  SparseRows scaled() const {
    SparseRows out;
    out.width = raw_.width;
    for (std::size_t row = 0; row < raw_.rows(); ++row) {
      if (raw_.offsets[row + 1] > raw_.offsets[row]) {
        add_sparse_cells(row, out);
        add_dense_cells(row, out);
      }
      out.offsets.push_back(out.values.size());
    }
    return out;
  }

 private:
  bool is_dense(const ColumnSummary& column) const {
    return 2 * (column.filled + column.empty) > nodes_ && (!column.is_binary || column.empty > 0);
  }

  void add_sparse_cells(std::size_t row, SparseRows& out) const {
    const std::size_t first = out.values.size();
    for (std::uint64_t i = raw_.offsets[row]; i < raw_.offsets[row + 1]; ++i) {
      const ColumnSummary& column = columns_[raw_.columns[i]];
      if (is_dense(column) || std::isnan(raw_.values[i])) continue;
      const double size = std::abs(raw_.values[i]) / (column.is_whole ? 1 : std::sqrt(column.squares / column.filled));
      const double rarity = 1 + std::log(nodes_ / column.filled);
      out.columns.push_back(raw_.columns[i]);
      out.values.push_back(static_cast<float>(std::copysign(std::log1p(size) * rarity, raw_.values[i])));
    }
    kernels::set_lengths({out.values.data() + first, 1, out.values.size() - first}, static_cast<float>(sparse_length_));
  }

  void add_dense_cells(std::size_t row, SparseRows& out) const {
    constexpr double kMostDeviations = 5;
    std::uint64_t i = raw_.offsets[row];
    for (const std::uint32_t dense : dense_) {
      while (i < raw_.offsets[row + 1] && raw_.columns[i] < dense) ++i;
      const double value = i < raw_.offsets[row + 1] && raw_.columns[i] == dense ? raw_.values[i] : 0;
      const ColumnSummary& column = columns_[dense];
      const double mean = column.sum / (nodes_ - column.empty);
      const double variance = column.squares / (nodes_ - column.empty) - mean * mean;
      if (std::isnan(value) || !(variance > 1e-12 * mean * mean)) continue;
      out.columns.push_back(dense);
      out.values.push_back(
          static_cast<float>(std::clamp((value - mean) / std::sqrt(variance), -kMostDeviations, kMostDeviations)));
    }
  }

  const SparseRows& raw_;
  std::vector<ColumnSummary> columns_;
  std::vector<std::uint32_t> dense_;
  double nodes_ = 0;  // That have features.
  double sparse_length_ = 0;
};

}  // namespace

Matrix role_columns(const Graph& graph, const Config& config, ThreadPool& /*pool*/) {
  std::vector<float> levels = total_degrees(graph);
  for (float& level : levels) level = std::log(std::max(level, 1.0F));
  const auto [least, most] = std::minmax_element(levels.begin(), levels.end());
  Matrix bins(graph.nodes(), static_cast<std::size_t>(config.output.role_dim));
  const float bins_per_level = static_cast<float>(bins.columns() - 1) / std::max(*most - *least, 1.0F);
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    for (std::size_t bin = 0; bin < bins.columns(); ++bin) {
      const float distance = (levels[node] - *least) * bins_per_level - static_cast<float>(bin);
      bins[node][bin] = std::exp(std::max(-distance * distance / 2, -30.0F));
    }
  }
  kernels::set_lengths(bins.view(), 1);
  return bins;
}

Matrix spectral_columns(const Graph& graph, const Config& config, ThreadPool& pool) {
  const std::vector<float> degrees = total_degrees(graph);
  SparseRows adjacency{graph.offsets, graph.targets, std::vector<float>(graph.targets.size()), graph.nodes()};
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    const double strength = graph.strength(node);
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
      adjacency.values[arc] = static_cast<float>(std::sqrt(graph.weight(arc) / strength) *
                                                 std::pow(degrees[graph.targets[arc]], -kSpectralDamping));
    }
  }
  const auto dim = static_cast<std::size_t>(config.output.spectral_dim);
  Matrix vectors = top_singular_vectors(adjacency, dim, 0.5, Random(config.train.seed, Stream::kProjection), pool);
  kernels::set_lengths(vectors.view(), 1);
  return vectors;
}

Matrix feature_columns(const Graph& graph, const Config& config, ThreadPool& pool) {
  const auto dim = static_cast<std::size_t>(config.features.dim);
  const Random random = Random(config.train.seed, Stream::kProjection).fork(1);
  Matrix vectors = top_singular_vectors(FeatureScaling(graph.features.matrix).scaled(), dim, 0.5, random, pool);
  // With few columns a row's length is what tells nodes apart, so only the table as a whole is scaled.
  const bool keeps_lengths = graph.features.matrix.width < 16;
  if (!keeps_lengths) kernels::set_lengths(vectors.view(), 1);
  Matrix averaged(config.features.smoothing > 0 ? graph.nodes() : 0, dim);
  for (std::int64_t round = 0; round < config.features.smoothing; ++round) {
    pool.for_ranges(graph.nodes(), 256, [&](std::size_t begin, std::size_t end) {
      kernels::average_neighbours(graph, vectors.view(), static_cast<NodeId>(begin), 0.5F,
                                  averaged.view().slice(begin, end));
    });
    std::swap(vectors, averaged);
  }
  if (!keeps_lengths) kernels::set_lengths(vectors.view(), 1);
  if (keeps_lengths)
    kernels::set_lengths({vectors[0], 1, graph.nodes() * dim}, std::sqrt(static_cast<float>(graph.nodes())));
  return vectors;
}

}  // namespace rwne
