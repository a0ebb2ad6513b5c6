#include "rwne/graph/builder.h"

#include <cmath>
#include <limits>
#include <numeric>

#include "rwne/graph/changes/addition.h"
#include "rwne/graph/time/order.h"
#include "rwne/support/error.h"
#include "rwne/support/matrix.h"
#include "rwne/support/text.h"
#include "rwne/support/thread_pool.h"

namespace rwne {
namespace {

constexpr std::size_t kRowsPerSort = 4096;

// By target, and repeats by weight, so that their sum does not depend on the file's order.
void sort_rows(Graph& graph, std::size_t begin, std::size_t end) {
  std::vector<std::pair<NodeId, float>> row;
  for (std::size_t node = begin; node < end; ++node) {
    NodeId* targets = graph.targets.data() + graph.offsets[node];
    if (!graph.weighted()) {
      std::sort(targets, targets + graph.degree(node));
      continue;
    }
    float* weights = graph.weights.data() + graph.offsets[node];
    row.resize(graph.degree(node));
    for (std::size_t i = 0; i < row.size(); ++i) row[i] = {targets[i], weights[i]};
    std::sort(row.begin(), row.end());
    for (std::size_t i = 0; i < row.size(); ++i) std::tie(targets[i], weights[i]) = row[i];
  }
}

// Merges the repeats of sorted rows in place. Returns the arcs removed.
std::uint64_t merge_repeats(Graph& graph) {
  std::uint64_t kept = 0;
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    std::uint64_t arc = std::exchange(graph.offsets[node], kept);
    const std::uint64_t end = graph.offsets[node + 1];
    for (; arc < end; ++kept) {
      const NodeId target = graph.targets[arc];
      double sum = 0;
      for (; arc < end && graph.targets[arc] == target; ++arc) sum += graph.weight(arc);
      graph.targets[kept] = target;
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

void GraphBuilder::require_weight(double weight) {
  if (std::isfinite(weight) && weight >= 0) return;
  throw ContentError("the weight {} is {}, or set graph.weighted=false to ignore weights", weight,
                     std::isfinite(weight) ? "negative; set graph.dislike_below=0 if such rows are dislikes or returns"
                                           : "not finite; correct it");
}

void GraphBuilder::add_edge(Edge edge, std::optional<double> weight, Direction direction) {
  cleanup_.met_weight |= weight.has_value();
  const bool is_rated = cleanup_.ratings.has_value();  // What it comes to is known only after the last row.
  if (!is_rated && dislike_below_ && weight && *weight < *dislike_below_) {
    ++cleanup_.dislikes;
    disliked_.push_back(edge);
    return;
  }
  if (!is_rated && weighted_ == false) weight.reset();
  if (weight && !(is_rated && std::isfinite(*weight))) require_weight(*weight);
  if (first_edges_.size() < 3) first_edges_.push_back({edge, weighted_ == false ? std::nullopt : weight});
  if (counts_repeats_ && !weight) weight = 1;
  any_directed_ |= direction == Direction::kDirected;
  from_matrix_ |= direction == Direction::kMatrixEntry;
  if (weight == 0 && !is_rated) {
    ++cleanup_.zero_weights;
  } else if (edge.source == edge.target) {
    ++cleanup_.self_loops;
  } else {
    if (is_rated || weight || !weights_.empty()) {
      weights_.resize(edges_.size(), 1);
      weights_.push_back(weight.value_or(is_rated ? NAN : 1));
    }
    cleanup_.missing_weights += weight ? 0 : 1;
    edges_.push_back(edge);
    if (time_) times_.push_back(*time_);
    if (position_) positions_.push_back(*position_);
    if (relations_.size() > 1) relation_of_edge_.push_back(relation_);
    undirected_.push_back(direction == Direction::kUndirected);
  }
}

void GraphBuilder::reserve(std::size_t edges) {
  edges_.reserve(edges);
  advise_huge_pages(edges_.data(), edges_.capacity() * sizeof(Edge));
  undirected_.reserve(edges);
  if (!weights_.empty()) weights_.reserve(edges);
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

std::vector<KindId> GraphBuilder::sides_of_ends() const {
  std::vector<bool> is_source(names_.size());
  std::vector<KindId> sides(names_.size());
  for (const std::vector<Edge>* pairs : {&edges_, &disliked_}) {
    for (const auto [source, target] : *pairs) {
      is_source[source] = true;
      sides[target] = 1;
      if (is_source[target] || sides[source] == 1) return {};
    }
  }
  return sides;
}

// Each thread goes through all edges, and takes the arcs that leave its own range of nodes.
template <typename Visit>
void GraphBuilder::for_each_arc(const Graph& graph, ThreadPool& pool, std::size_t threads, const Visit& visit) const {
  constexpr std::size_t kBlock = 256;
  const std::size_t nodes = graph.names.size();
  pool.for_ranges(nodes, nodes / threads + 1, [&](std::size_t begin, std::size_t end) {
    std::array<Arc, 2 * kBlock + 1> arcs{};
    for (std::size_t first = 0; first < edges_.size(); first += kBlock) {
      std::size_t count = 0;
      for (std::size_t i = first; i < std::min(first + kBlock, edges_.size()); ++i) {
        const auto [source, target] = edges_[i];
        const bool both_ways = !graph.directed || (any_directed_ && undirected_[i]);
        arcs[count] = {source, target, i};
        count += source - begin < end - begin ? 1 : 0;
        arcs[count] = {target, source, i};
        count += both_ways && target - begin < end - begin ? 1 : 0;
      }
      visit(std::span(arcs).first(count));
    }
  });
}

// Only ratios matter to a walk, so weights that a float cannot hold are scaled to fit.
double GraphBuilder::weight_divisor() const {
  const double largest = weights_.empty() ? 1 : std::ranges::max(weights_);
  return largest > 1e25 || largest < 1e-15 ? largest : 1;
}

void GraphBuilder::fill_rows(Graph& graph, ThreadPool& pool, std::size_t threads) const {
  const auto is_named = [&](Edge edge) { return std::max(edge.source, edge.target) < graph.names.size(); };
  if (!std::all_of(edges_.begin(), edges_.end(), is_named))
    throw std::out_of_range("an edge has a node without a name");
  resize_on_huge_pages(graph.offsets, graph.names.size() + 1);
  for_each_arc(graph, pool, threads, [&](std::span<Arc> arcs) {
    for (const Arc& arc : arcs) ++graph.offsets[arc.source];
  });
  std::partial_sum(graph.offsets.begin(), graph.offsets.end(), graph.offsets.begin());
  resize_on_huge_pages(graph.targets, graph.offsets.back());

  if (!weights_.empty()) resize_on_huge_pages(graph.weights, graph.targets.size());
  const double divisor = weight_divisor();
  graph.row_weight = 1 / divisor;
  // Two loops over a block, so that the cache misses of each overlap.
  for_each_arc(graph, pool, threads, [&](std::span<Arc> arcs) {
    for (Arc& arc : arcs) arc.place = --graph.offsets[arc.source];
    for (const Arc& arc : arcs) {
      graph.targets[arc.place] = arc.target;
      if (!graph.weighted()) continue;
      graph.weights[arc.place] =
          std::max(static_cast<float>(weights_[arc.edge] / divisor), std::numeric_limits<float>::min());
    }
  });
}

void GraphBuilder::take_times_and_order(Graph& graph) {
  const std::vector<double> times = std::exchange(times_, {});
  const std::vector<double> positions = std::exchange(positions_, {});
  double oldest = oldest_time_;
  for (const double time : times) oldest = std::fmin(oldest, time);
  History& rows = graph.history = History(std::isnan(oldest) ? 0 : times.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i] = {edges_.at(i), std::fmax(times[i], oldest), weights_.empty() ? 0 : weights_[i] * graph.row_weight};
  graph.order.resize(std::max(rows.size(), positions.size()));
  for (std::size_t i = 0; i < graph.order.size(); ++i)
    graph.order[i] = {edges_[i].source, edges_[i].target, rows.empty() ? 0 : rows[i].time,
                      positions.empty() ? 0 : positions[i]};
  sort_history(rows, graph.directed);
  sort_order(graph.order);
}

Graph GraphBuilder::build(int most_threads) {
  constexpr std::size_t kEdgesPerThread = 1 << 18;
  const int threads =
      static_cast<int>(std::min<std::size_t>(edges_.size() / kEdgesPerThread + 1, std::min(most_threads, 8)));
  ThreadPool pool(threads);
  Graph graph;
  graph.kinds = sided_ ? sided_->finish(names_) : std::move(kinds_);
  sided_.reset();
  graph.names = std::exchange(names_, {});
  // Between two kinds, the kinds themselves say which way a fact points.
  const bool has_triples = !relations_.empty() && !graph.kinds.exist() && !contains(undirected_, true);
  graph.directed = directed_.value_or(any_directed_ || from_matrix_ || has_triples);
  if (cleanup_.ratings) settle_ratings(graph);
  add_dislikes(graph, std::exchange(disliked_, {}));
  if (!relations_.empty()) take_facts(graph);
  if (weights_.empty()) cleanup_.missing_weights = 0;
  fill_rows(graph, pool, static_cast<std::size_t>(threads));
  take_times_and_order(graph);
  edges_ = std::vector<Edge>();
  weights_ = std::vector<double>();
  undirected_ = std::vector<bool>();
  pool.for_ranges(graph.nodes(), kRowsPerSort,
                  [&](std::size_t begin, std::size_t end) { sort_rows(graph, begin, end); });
  cleanup_.repeats += merge_repeats(graph) / (graph.directed ? 1 : 2);
  if (from_matrix_ && !directed_.has_value()) graph.directed = !is_symmetric(graph);
  if (std::all_of(graph.weights.begin(), graph.weights.end(), [](float weight) { return weight == 1; })) {
    graph.weights = std::vector<float>();
  }
  return graph;
}

Graph undirected(const ArcView& arcs) {
  Graph graph;
  graph.lone.assign(arcs.lone.begin(), arcs.lone.end());
  graph.offsets.resize(arcs.offsets.size());
  for (NodeId node = 0; node < arcs.nodes(); ++node) graph.offsets[node] = arcs.degree(node);
  for (const NodeId target : arcs.targets) ++graph.offsets[target];
  std::partial_sum(graph.offsets.begin(), graph.offsets.end(), graph.offsets.begin());
  graph.targets.resize(graph.offsets.back());
  graph.weights.resize(graph.targets.size());
  for (NodeId node = 0; node < arcs.nodes(); ++node) {
    for (std::uint64_t arc = arcs.offsets[node]; arc < arcs.offsets[node + 1]; ++arc) {
      for (const auto [from, to] : {Edge{node, arcs.targets[arc]}, Edge{arcs.targets[arc], node}}) {
        graph.targets[--graph.offsets[from]] = to;
        graph.weights[graph.offsets[from]] = arcs.weight(arc);
      }
    }
  }
  sort_rows(graph, 0, graph.nodes());
  merge_repeats(graph);
  if (std::ranges::all_of(graph.weights, [](float weight) { return weight == 1; }))
    graph.weights = std::vector<float>();
  return graph;
}

Graph with_arcs_both_ways(Graph graph) {
  Graph edges = undirected(graph);
  graph.offsets = std::move(edges.offsets);
  graph.targets = std::move(edges.targets);
  graph.weights = std::move(edges.weights);
  graph.directed = false;
  return graph;
}

}  // namespace rwne
