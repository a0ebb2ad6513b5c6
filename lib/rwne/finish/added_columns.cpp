#include "rwne/finish/added_columns.h"

#include <cmath>

#include "rwne/finish/feature_scaling.h"
#include "rwne/finish/own_numbers.h"
#include "rwne/finish/projection.h"
#include "rwne/finish/smoothing.h"
#include "rwne/kernels/dense.h"

namespace rwne {
namespace {

constexpr double kSpectralDamping = 0.25;  // A hub is a neighbour of many, so sharing it says less.
// Each direction counts by the root of its singular value, so that the strongest does not drown the others.
constexpr double kSingularValuePower = 0.5;

std::vector<float> total_degrees(const Graph& graph) {
  std::vector<float> degrees(graph.nodes());
  for (std::size_t node = 0; node < graph.nodes(); ++node) degrees[node] = static_cast<float>(graph.degree(node));
  for (std::size_t arc = 0; graph.directed && arc < graph.targets.size(); ++arc) ++degrees[graph.targets[arc]];
  return degrees;
}

Matrix smoothed_directions(const Graph& graph, const Config& config, std::size_t dim, ThreadPool& pool) {
  constexpr std::size_t kFewColumns = 16;
  constexpr float kOwnShare = 0.5F;  // In each average: a node's own features count as much as all its neighbours'.
  const Random random = Random(config.train.seed, Stream::kProjection).fork(1);
  Matrix vectors = top_singular_vectors(scale_features(graph.features), dim, kSingularValuePower, random, pool);
  // With few columns a row's length is what tells nodes apart, so only the table as a whole is scaled.
  const bool keeps_lengths = graph.features.matrix.width < kFewColumns;
  if (!keeps_lengths) kernels::set_lengths(vectors.view(), 1);
  Matrix averaged(config.features.smoothing > 0 ? graph.nodes() : 0, dim);
  for (std::int64_t round = 0; round < config.features.smoothing; ++round) {
    pool.for_ranges(graph.nodes(), kNodesPerTask, [&](std::size_t begin, std::size_t end) {
      kernels::average_neighbours(graph, vectors.view(), static_cast<NodeId>(begin), {kOwnShare},
                                  averaged.view().slice(begin, end));
    });
    std::swap(vectors, averaged);
  }
  if (keeps_lengths) {
    const Rows as_one_row{vectors[0], 1, graph.nodes() * dim};
    kernels::set_lengths(as_one_row, std::sqrt(static_cast<float>(graph.nodes())));
  } else {
    kernels::set_lengths(vectors.view(), 1);
  }
  return vectors;
}

}  // namespace

Matrix soft_bins(std::vector<float> levels, std::size_t count) {
  constexpr float kLeastExponent = -30;  // Keeps far bins clear of the tiny floats that processors are slow with.
  for (float& level : levels) level = std::log(std::max(level, 1.0F));
  const auto [least, most] = std::minmax_element(levels.begin(), levels.end());
  Matrix bins(levels.size(), count);
  const float bins_per_level = static_cast<float>(bins.columns() - 1) / std::max(*most - *least, 1.0F);
  for (std::size_t node = 0; node < bins.rows(); ++node) {
    for (std::size_t bin = 0; bin < bins.columns(); ++bin) {
      const float distance = (levels[node] - *least) * bins_per_level - static_cast<float>(bin);
      bins[node][bin] = std::exp(std::max(-distance * distance / 2, kLeastExponent));
    }
  }
  kernels::set_lengths(bins.view(), 1);
  return bins;
}

Matrix role_columns(const Graph& graph, const Config& config, ThreadPool& /*pool*/) {
  return soft_bins(total_degrees(graph), static_cast<std::size_t>(config.output.role_dim));
}

Matrix spectral_columns(const Graph& graph, const Config& config, ThreadPool& pool) {
  const std::vector<float> degrees = total_degrees(graph);
  SparseRows adjacency{graph.offsets, graph.targets, std::vector<float>(graph.targets.size()), graph.nodes()};
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    const double strength = graph.strength(node);
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
      const double step_chance = graph.weight(arc) / strength;
      const double damping = std::pow(degrees[graph.targets[arc]], -kSpectralDamping);
      adjacency.values[arc] = static_cast<float>(std::sqrt(step_chance) * damping);
    }
  }
  const auto dim = static_cast<std::size_t>(config.output.spectral_dim);
  const Random random(config.train.seed, Stream::kProjection);
  Matrix vectors = top_singular_vectors(adjacency, dim, kSingularValuePower, random, pool);
  kernels::set_lengths(vectors.view(), 1);
  return vectors;
}

Matrix feature_columns(const Graph& graph, const Config& config, ThreadPool& pool) {
  const auto dim = static_cast<std::size_t>(config.features.dim);
  const std::size_t own = own_number_columns(graph.features, dim);
  Matrix smoothed = smoothed_directions(graph, config, dim - own, pool);
  if (own == 0) return smoothed;
  return with_own_numbers(smoothed.view(), graph.features, own);
}

}  // namespace rwne
