#include "rwne/graph/builder.h"

#include <cmath>
#include <limits>
#include <numeric>

#include "rwne/support/error.h"
#include "rwne/support/matrix.h"

namespace rwne {
namespace {

// Walks read these arrays at random.
template <typename T>
void allocate(std::vector<T>& values, std::size_t size) {
  values = {};
  values.reserve(size);
  advise_huge_pages(values.data(), size * sizeof(T));
  values.resize(size);
}

// Sorts each row and merges its repeats in place. Returns the arcs removed.
std::uint64_t merge_repeats(Graph& graph) {
  std::vector<std::pair<NodeId, float>> row;
  std::uint64_t kept = 0;
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    row.clear();
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
      row.emplace_back(graph.targets[arc], graph.weight(arc));
    }
    std::sort(row.begin(), row.end());
    graph.offsets[node] = kept;
    for (std::size_t i = 0; i < row.size(); ++kept) {
      graph.targets[kept] = row[i].first;
      double sum = 0;
      for (; i < row.size() && row[i].first == graph.targets[kept]; ++i) sum += row[i].second;
      if (graph.weighted()) graph.weights[kept] = static_cast<float>(sum);
    }
  }
  const std::uint64_t removed = graph.targets.size() - kept;
  graph.offsets.back() = kept;
  graph.targets.resize(kept);
  if (graph.weighted()) graph.weights.resize(kept);
  return removed;
}

bool is_symmetric(const Graph& graph) {
  // Rows are sorted, so going through sources in order meets each row's reverse arcs in order.
  std::vector<std::uint64_t> next(graph.offsets);
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    for (std::uint64_t arc = graph.offsets[node]; arc < graph.offsets[node + 1]; ++arc) {
      const NodeId target = graph.targets[arc];
      const std::uint64_t reverse = next[target]++;
      if (reverse == graph.offsets[target + 1] || graph.targets[reverse] != node) return false;
      if (graph.weight(reverse) != graph.weight(arc)) return false;
    }
  }
  return true;
}

}  // namespace

void GraphBuilder::add_edge(std::string_view source, std::string_view target, std::optional<double> weight,
                            Direction direction) {
  add_edge(Edge{add_end(source, 0), add_end(target, 1)}, weight, direction);
}

void GraphBuilder::add_edge(Edge edge, std::optional<double> weight, Direction direction) {
  if (weighted_ == false) weight.reset();
  if (weight && (!std::isfinite(*weight) || *weight < 0)) {
    throw ContentError("the weight {} is {}; correct it, or set graph.weighted=false to ignore weights", *weight,
                       std::isfinite(*weight) ? "negative" : "not finite");
  }
  if (first_edges_.size() < 3) first_edges_.push_back({edge, weight});
  if (counts_repeats_ && !weight) weight = 1;
  any_directed_ |= direction == Direction::kDirected;
  from_matrix_ |= direction == Direction::kMatrixEntry;
  if (weight == 0) {
    ++cleanup_.zero_weights;
  } else if (edge.source == edge.target) {
    ++cleanup_.self_loops;
  } else {
    if (weight || !weights_.empty()) {
      weights_.resize(edges_.size(), 1);
      weights_.push_back(weight.value_or(1));
    }
    cleanup_.missing_weights += weight ? 0 : 1;
    edges_.push_back(edge);
    undirected_.push_back(direction == Direction::kUndirected);
  }
}

std::size_t GraphBuilder::ends_only_in_first_edge() const {
  if (edges_.empty()) return 0;
  const auto is_alone = [&](NodeId node) {
    return std::none_of(edges_.begin() + 1, edges_.end(),
                        [&](Edge edge) { return edge.source == node || edge.target == node; });
  };
  const Edge first = first_edges_[0].ends;
  return (is_alone(first.source) ? 1 : 0) + (is_alone(first.target) ? 1 : 0);
}

void GraphBuilder::fill_rows(Graph& graph) const {
  const auto both_ways = [&](std::size_t i) { return !graph.directed || (any_directed_ && undirected_[i]); };
  allocate(graph.offsets, graph.names.size() + 1);
  for (std::size_t i = 0; i < edges_.size(); ++i) {
    ++graph.offsets.at(edges_[i].source);
    graph.offsets.at(edges_[i].target) += both_ways(i) ? 1 : 0;
  }
  std::partial_sum(graph.offsets.begin(), graph.offsets.end(), graph.offsets.begin());
  allocate(graph.targets, graph.offsets.back());

  // Only ratios matter to a walk, so weights that a float cannot hold are scaled to fit.
  double divisor = 1;
  if (!weights_.empty()) {
    allocate(graph.weights, graph.targets.size());
    const double largest = *std::max_element(weights_.begin(), weights_.end());
    if (largest > 1e25 || largest < 1e-15) divisor = largest;
  }
  const auto place = [&](NodeId source, NodeId target, std::size_t i) {
    const std::uint64_t arc = --graph.offsets[source];
    graph.targets[arc] = target;
    if (!graph.weighted()) return;
    graph.weights[arc] = std::max(static_cast<float>(weights_[i] / divisor), std::numeric_limits<float>::min());
  };
  for (std::size_t i = edges_.size(); i-- > 0;) {
    place(edges_[i].source, edges_[i].target, i);
    if (both_ways(i)) place(edges_[i].target, edges_[i].source, i);
  }
}

Graph GraphBuilder::build() {
  Graph graph;
  graph.sides = sided_ ? sided_->finish(names_) : std::move(sides_);
  sided_.reset();
  graph.names = std::exchange(names_, {});
  graph.directed = directed_.value_or(any_directed_ || from_matrix_);
  if (weights_.empty()) cleanup_.missing_weights = 0;
  fill_rows(graph);
  edges_ = std::vector<Edge>();
  weights_ = std::vector<double>();
  undirected_ = std::vector<bool>();
  cleanup_.repeats = merge_repeats(graph) / (graph.directed ? 1 : 2);
  if (from_matrix_ && !directed_.has_value()) graph.directed = !is_symmetric(graph);
  if (std::all_of(graph.weights.begin(), graph.weights.end(), [](float weight) { return weight == 1; })) {
    graph.weights = std::vector<float>();
  }
  return graph;
}

}  // namespace rwne
