// The part of GraphBuilder that knows what a row means: its relation, or its rating.

#include <cmath>
#include <numeric>

#include "rwne/graph/builder.h"
#include "rwne/graph/time/history.h"
#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

// A file may lack the ends of its scale, so the usual scale that holds its ratings stands in.
std::optional<double> middle_of_scale(double least, double most) {
  if (least < 0) return 0;
  constexpr std::array<std::pair<double, double>, 7> kTopsAndMiddles{
      {{1, 0.5}, {3, 2}, {5, 3}, {7, 4}, {10, 5.5}, {20, 10}, {100, 50}}};
  for (const auto& [top, middle] : kTopsAndMiddles) {
    if (most <= top) return middle;
  }
  return std::nullopt;
}

}  // namespace

void GraphBuilder::set_relation(std::string_view name, bool (*unlinks)(std::string_view)) {
  const NodeId spelling = spellings_.add(name);
  if (spelling == relation_of_spelling_.size()) relation_of_spelling_.push_back(folded_relations_.add(folded(name)));
  relation_ = relation_of_spelling_[spelling];
  if (relation_ < relations_.size()) return;
  if (relations_.size() == limits::kRelations) {
    throw ContentError("there are over {} relations; check graph.relation, or set graph.relation=none",
                       limits::kRelations);
  }
  relations_.push_back({std::string(name), Relation::kDirected, unlinks == nullptr || !unlinks(name)});
  if (relations_.size() == 2) relation_of_edge_.resize(edges_.size());
}

void GraphBuilder::keep_edges(const std::vector<bool>& is_kept) {
  const auto filter = [&](auto& values) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (is_kept[i]) values[kept++] = values[i];
    }
    values.resize(kept);
  };
  filter(edges_);
  filter(weights_);
  filter(undirected_);
  filter(times_);
  filter(positions_);
  filter(relation_of_edge_);
}

std::vector<bool> GraphBuilder::latest_of_each_pair(bool directed) const {
  const auto key = [&](std::size_t i) {
    const auto [a, b] = edges_[i];
    return std::tuple(directed ? a : std::min(a, b), directed ? b : std::max(a, b),
                      relation_of_edge_.empty() ? 0 : relation_of_edge_[i]);
  };
  const auto time = [&](std::size_t i) { return times_.empty() ? 0 : std::fmax(times_[i], kTimeless); };
  std::vector<std::size_t> order(edges_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(
      order, {}, [&](std::size_t i) { return std::tuple(key(i), time(i), positions_.empty() ? 0 : positions_[i], i); });
  std::vector<bool> is_latest(order.size());
  for (std::size_t i = 0; i < order.size(); ++i)
    is_latest[order[i]] = i + 1 == order.size() || key(order[i]) != key(order[i + 1]);
  return is_latest;
}

void GraphBuilder::settle_ratings(Graph& graph) {
  Ratings& ratings = cleanup_.ratings.value();
  for (const double rating : weights_) {
    ratings.least = std::fmin(ratings.least, rating);
    ratings.most = std::fmax(ratings.most, rating);
  }
  if (finds_dislikes_ && !std::isnan(ratings.least)) dislike_below_ = middle_of_scale(ratings.least, ratings.most);
  ratings.dislike_below = dislike_below_;
  ratings.is_guessed = finds_dislikes_;
  std::vector<bool> is_kept = latest_of_each_pair(graph.directed);
  for (std::size_t i = 0; i < edges_.size(); ++i) {
    if (!is_kept[i]) {
      ++cleanup_.repeats;
      continue;
    }
    double& rating = weights_[i];
    if (dislike_below_ && rating < *dislike_below_) {
      is_kept[i] = false;
      ++cleanup_.dislikes;
      disliked_.push_back(edges_[i]);
      graph.dislike_history.push_back({edges_[i], times_.empty() ? kTimeless : std::fmax(times_[i], kTimeless), 0});
    } else if (std::isnan(rating) || weighted_ == false) {
      rating = 1;
    } else {
      require_weight(rating);
      is_kept[i] = rating > 0;
      cleanup_.zero_weights += is_kept[i] ? 0 : 1;
    }
  }
  sort_history(graph.dislike_history, graph.directed);
  keep_edges(is_kept);
  if (weighted_ == false) weights_.clear();
}

void GraphBuilder::take_facts(Graph& graph) {
  const Relation::Sense undirected = graph.kinds.exist() ? Relation::kBetweenKinds : Relation::kSymmetric;
  graph.relations = std::move(relations_);
  for (Relation& relation : graph.relations) relation.sense = graph.directed ? Relation::kDirected : undirected;
  if (graph.relations.size() == 1 && graph.relations[0].links) return;
  const double divisor = weight_divisor();
  std::vector<bool> is_link(edges_.size());
  for (std::size_t i = 0; i < edges_.size(); ++i) {
    const auto [source, target] = edges_[i];
    Fact fact{source, target, relation_of_edge_.empty() ? 0 : relation_of_edge_[i]};
    if (!weights_.empty()) fact.weight = static_cast<float>(weights_[i] / divisor);
    if (!times_.empty()) fact.since = std::fmax(times_[i], kTimeless);
    graph.facts.push_back(fact);
    std::swap(fact.source, fact.target);
    if (graph.directed && any_directed_ && undirected_[i]) graph.facts.push_back(fact);
    is_link[i] = graph.relations[fact.relation].links;
  }
  sort_facts(graph.facts, graph.relations);
  keep_edges(is_link);
}

}  // namespace rwne
