#include "rwne/query/recommender.h"

#include "rwne/query/scan.h"

namespace rwne {
namespace {

// The candidates that each source gives. The walks find most of the right ones, and the other two fill their gaps.
constexpr std::size_t kFromWalks = 150;
constexpr std::size_t kFromVectors = 60;
constexpr std::size_t kFromPopularity = 15;

bool are_same_names(const Names& a, const Names& b) {
  if (&a == &b) return true;
  if (a.size() != b.size()) return false;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i] != b[i]) return false;
  }
  return true;
}

}  // namespace

Recommender::Recommender(KnownGraph graph, const Vectors& vectors, const Hooks& hooks) : graph_(std::move(graph)) {
  const ArcView arcs = graph_.arcs;
  match_vectors(vectors, hooks);
  strengths_.resize(arcs.nodes());
  for (std::size_t node = 0; node < arcs.nodes(); ++node) strengths_[node] = static_cast<float>(arcs.strength(node));
  if (graph_.sides.exist()) {
    by_popularity_ = {graph_.sides.members(0), graph_.sides.members(1)};
  } else {
    by_popularity_ = {all_rows(arcs.nodes())};
  }
  for (std::vector<NodeId>& side : by_popularity_) {
    exact_searches_.emplace_back(vectors_, side);
    std::stable_sort(side.begin(), side.end(), [&](NodeId a, NodeId b) { return arcs.degree(a) > arcs.degree(b); });
  }
}

void Recommender::match_vectors(const Vectors& vectors, const Hooks& hooks) {
  vectors_ = vectors.values.view();
  if (are_same_names(names(), vectors.names)) return;
  rows_by_node_ = Matrix(names().size(), vectors_.columns);
  std::size_t missing = 0;
  for (std::size_t node = 0; node < names().size(); ++node) {
    if (const auto row = vectors.find(names()[node])) {
      std::copy_n(vectors.values[*row], vectors_.columns, rows_by_node_[node]);
    } else {
      ++missing;
    }
  }
  vectors_ = rows_by_node_.view();
  if (missing == 0) return;
  hooks.warn(fmt::format("{} of the graph's {} nodes have no vector, so only their edges count in recommendations",
                         missing, names().size()));
}

// Those of `nodes` whose candidates are of `side`.
std::vector<NodeId> Recommender::offered_from(std::size_t side, std::span<const NodeId> nodes) const {
  std::vector<NodeId> asking;
  std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(asking),
               [&](NodeId node) { return offered_side(node) == side; });
  return asking;
}

Recommender::Searches Recommender::searches_for(std::span<const NodeId> nodes, ThreadPool& pool,
                                                const Hooks& hooks) const {
  Searches searches;
  for (std::size_t side = 0; side < exact_searches_.size(); ++side)
    searches.push_back(exact_searches_[side].fitted_to(offered_from(side, nodes), kFromVectors, pool, hooks));
  return searches;
}

bool Recommender::may_offer(NodeId node, NodeId other) const {
  const bool is_of_offered_side = !graph_.sides.exist() || graph_.sides.of[other] == offered_side(node);
  return other != node && is_of_offered_side && !graph_.arcs.has_arc(node, other) && !graph_.is_disliked(node, other);
}

std::vector<NodeId> Recommender::choose(NodeId node, std::size_t least, std::span<const Answer> nearest,
                                        const ShortWalks& walks) const {
  std::vector<NodeId> chosen;
  const auto add_allowed = [&](std::span<const Answer> ranked, std::size_t most) {
    for (std::size_t i = 0, added = 0; i < ranked.size() && added < most; ++i) {
      if (!may_offer(node, ranked[i].other)) continue;
      chosen.push_back(ranked[i].other);
      ++added;
    }
  };
  const auto add_most_reached = [&](std::span<const NodeId> reached, const auto& arrival_at) {
    const std::size_t most = std::min(std::max(kFromWalks, least), reached.size());
    std::vector<Answer> ranked(reached.size());
    for (std::size_t i = 0; i < reached.size(); ++i) ranked[i] = {reached[i], arrival_at(reached[i]).chance};
    keep_best(ranked, most + graph_.arcs.degree(node));  // The node's own neighbours may all be among them.
    add_allowed(ranked, most);
  };
  add_most_reached(walks.reached_by_three(), [&](NodeId other) { return walks.after_three(other); });
  // Two steps on a two-sided graph lead back to the node's own side.
  if (!graph_.sides.exist())
    add_most_reached(walks.reached_by_two(), [&](NodeId other) { return walks.after_two(other); });
  add_allowed(nearest, nearest.size());

  std::size_t wanted_popular = std::max(kFromPopularity, least);
  for (const NodeId other : by_popularity_[offered_side(node)]) {
    if (!may_offer(node, other)) continue;
    chosen.push_back(other);
    if (--wanted_popular == 0) break;
  }
  std::sort(chosen.begin(), chosen.end());
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
  return chosen;
}

std::unique_ptr<ShortWalks> Recommender::take_idle_walks() const {
  const std::lock_guard lock(mutex_);
  if (idle_walks_.empty()) return std::make_unique<ShortWalks>(graph_.arcs, strengths_);
  std::unique_ptr<ShortWalks> walks = std::move(idle_walks_.back());
  idle_walks_.pop_back();
  return walks;
}

void Recommender::for_candidates(std::span<const NodeId> nodes, std::size_t least, const Searches& searches,
                                 const Visit& visit) const {
  std::unique_ptr<ShortWalks> walks = take_idle_walks();
  for (std::size_t side = 0; side < searches.size(); ++side) {
    const std::vector<NodeId> asking = offered_from(side, nodes);
    if (asking.empty()) continue;
    const AnswerLists nearest = searches[side].search(asking, kFromVectors);
    auto own_nearest = nearest.begin();
    for (std::size_t query = 0; query < nodes.size(); ++query) {
      const NodeId node = nodes[query];
      if (offered_side(node) != side) continue;
      walks->start_from(node);
      const std::vector<NodeId> chosen = choose(node, least, *own_nearest, *walks);
      visit(query, describe_candidates(node, chosen, graph_.arcs, graph_.sides.exist(), vectors_, *walks));
      ++own_nearest;
    }
  }
  const std::lock_guard lock(mutex_);
  idle_walks_.push_back(std::move(walks));
}

std::vector<std::vector<Candidate>> Recommender::candidates(std::span<const NodeId> nodes, std::size_t least) const {
  std::vector<std::vector<Candidate>> all(nodes.size());
  for_candidates(nodes, least, exact_searches_,
                 [&](std::size_t query, std::vector<Candidate> found) { all[query] = std::move(found); });
  return all;
}

}  // namespace rwne
