#include "rwne/label/views.h"

#include <cmath>

#include "rwne/finish/added_columns.h"
#include "rwne/finish/feature_scaling.h"
#include "rwne/finish/projection.h"
#include "rwne/kernels/dense.h"
#include "rwne/kernels/neighbour_means.h"
#include "rwne/label/eigen_rows.h"
#include "rwne/label/scorers.h"

namespace rwne {
namespace {

// How far a table is spread, and the penalty of the regression on it. A high one leaves only its broad directions.
struct Reach {
  int steps;
  float restart;
  double penalty;
};
constexpr Reach kReachOfVectors{20, 0.05F, 4};
constexpr Reach kReachOfFeatures{10, 0.1F, 2};
constexpr double kUsualPenalty = 1;

// Those `rows` get the mean 0, and the length 1. With few columns a row's length is what tells nodes apart, so that is
// only their mean length then.
Matrix standardised(Matrix table, std::span<const NodeId> rows) {
  constexpr std::size_t kLeastColumnsOfDirection = 16;
  auto all = as_eigen(table.view());
  Eigen::RowVectorXd sum = Eigen::RowVectorXd::Zero(all.cols());
  for (const NodeId row : rows) sum += all.row(row).cast<double>();
  all.rowwise() -= (sum / static_cast<double>(rows.size())).cast<float>();
  if (table.columns() >= kLeastColumnsOfDirection) {
    kernels::set_lengths(table.view(), 1);
    return table;
  }
  double squares = 0;
  for (const NodeId row : rows) squares += all.row(row).squaredNorm();
  if (squares > 0) all *= static_cast<float>(std::sqrt(static_cast<double>(rows.size()) / squares));
  return table;
}

// Sharing a hub says less than sharing any other neighbour, as with common words.
SparseRows neighbour_rows(const Graph& graph) {
  SparseRows rows{graph.offsets, graph.targets, std::vector<float>(graph.targets.size()), graph.nodes()};
  std::vector<float> rarities(graph.nodes());
  for (std::size_t node = 0; node < graph.nodes(); ++node)
    rarities[node] = std::log1p(static_cast<float>(graph.nodes()) / static_cast<float>(graph.degree(node) + 1));
  for (std::uint64_t arc = 0; arc < rows.values.size(); ++arc)
    rows.values[arc] = std::sqrt(graph.weight(arc)) * rarities[graph.targets[arc]];
  for (std::size_t node = 0; node < graph.nodes(); ++node)
    kernels::set_lengths({rows.values.data() + graph.offsets[node], 1, graph.degree(node)}, 1);
  return rows;
}

// Soft bins of how many edges a node has, each way, and of their weight; then the mean degree bins of its neighbours.
Matrix role_rows(const Graph& given, const Graph& undirected) {
  constexpr std::size_t kBins = 8;
  constexpr float kNeighbourShare = 0.5F;
  const auto bins_of = [&](const auto& level_of) {
    std::vector<float> levels(given.nodes());
    for (std::size_t node = 0; node < levels.size(); ++node) levels[node] = static_cast<float>(level_of(node));
    return soft_bins(std::move(levels), kBins);
  };
  std::vector<Matrix> parts;
  parts.push_back(bins_of([&](std::size_t node) { return undirected.degree(node); }));
  parts.emplace_back(given.nodes(), kBins);
  kernels::average_neighbours(undirected, parts[0].view(), 0, {}, parts[1].view());
  as_eigen(parts[1].view()) *= kNeighbourShare;
  if (given.directed) {
    std::vector<std::size_t> arriving(given.nodes());
    for (const NodeId target : given.targets) ++arriving[target];
    parts.push_back(bins_of([&](std::size_t node) { return arriving[node] + 1; }));
    parts.push_back(bins_of([&](std::size_t node) { return given.degree(node) + 1; }));
  }
  if (undirected.weighted()) {
    const float least = std::ranges::min(undirected.weights);
    parts.push_back(bins_of([&](std::size_t node) { return std::min(undirected.strength(node) / least, 1e30); }));
  }
  Matrix roles(given.nodes(), kBins * parts.size());
  for (std::size_t part = 0; part < parts.size(); ++part)
    as_eigen(roles.view()).middleCols(static_cast<Eigen::Index>(part * kBins), kBins) = as_eigen(parts[part].view());
  return roles;
}

// Their rows have the mean length 1.
SparseRows feature_rows(const Features& features) {
  SparseRows rows = scale_features(features);
  const std::size_t described = rows.rows() - std::min(features.nodes_without, rows.rows() - 1);
  kernels::set_lengths({rows.values.data(), 1, rows.values.size()}, std::sqrt(static_cast<float>(described)));
  return rows;
}

Matrix main_directions(const SparseRows& features, ThreadPool& pool) {
  constexpr std::size_t kMostDirections = 128;
  return top_singular_vectors(features, std::min(kMostDirections, features.width), 1, Random(0, Stream::kProjection),
                              pool);
}

}  // namespace

std::vector<View> views_of(const NodeFacts& facts, std::span<const NodeId> rows, Target target, ThreadPool& pool) {
  std::vector<View> views;
  const auto add = [&](const char* name, double usual_weight, Scorer scorer) {
    views.push_back({name, usual_weight, std::move(scorer)});
  };
  add("vectors", 0.3,
      target == Target::kNumber ? ridge_on(standardised(Matrix::copy_of(facts.vectors), rows), kUsualPenalty, pool)
                                : logistic_on(facts.vectors, pool));
  if (facts.graph == nullptr) return views;

  const Graph& given = *facts.given;
  const Graph& graph = *facts.graph;
  const auto spreading = std::make_shared<const Spreading>(graph, pool);
  const auto spread = [&](ConstRows table, const Reach& reach) {
    return ridge_on(standardised(spreading->spread(table, reach.steps, reach.restart), rows), reach.penalty, pool);
  };
  add("spread_vectors", 4, spread(facts.vectors, kReachOfVectors));
  add("neighbours", 0.3, ridge_on(neighbour_rows(graph), kUsualPenalty, pool));
  add("near_examples", 0, examples_within(spreading, graph.nodes(), 2, 0));
  add("far_examples", 0.1, examples_within(spreading, graph.nodes(), 10, 0.1F));
  add("roles", 0, ridge_on(standardised(role_rows(given, graph), rows), kUsualPenalty, pool));
  if (!given.features.exist() || given.features.matrix.width == 0) return views;

  SparseRows features = feature_rows(given.features);
  add("spread_features", 8, spread(main_directions(features, pool).view(), kReachOfFeatures));
  add("features", 1, ridge_on(std::move(features), kUsualPenalty, pool));
  return views;
}

}  // namespace rwne
