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
  by_popularity_.resize(std::max<std::size_t>(kinds().count(), 1));
  for (NodeId node = 0; node < arcs.nodes(); ++node) {
    if (!std::ranges::binary_search(graph_.lone, node)) by_popularity_[kinds().kind_of(node)].push_back(node);
  }
  for (std::vector<NodeId>& kind : by_popularity_) {
    exact_searches_.emplace_back(vectors_, kind);
    std::stable_sort(kind.begin(), kind.end(), [&](NodeId a, NodeId b) { return arcs.degree(a) > arcs.degree(b); });
  }
  lone_.emplace(graph_, vectors_, exact_searches_);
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

KindId Recommender::offered_kind(NodeId node, std::optional<KindId> among) const {
  return kinds().exist() ? among.value_or(kinds().partner_of(kinds().of[node])) : 0;
}

// Those of `nodes` whose candidates are of `kind`.
std::vector<NodeId> Recommender::offered_from(KindId kind, std::span<const NodeId> nodes,
                                              std::optional<KindId> among) const {
  std::vector<NodeId> asking;
  std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(asking),
               [&](NodeId node) { return offered_kind(node, among) == kind; });
  return asking;
}

Recommender::Searches Recommender::searches_for(std::span<const NodeId> nodes, ThreadPool& pool, const Hooks& hooks,
                                                std::optional<KindId> among) const {
  Searches searches;
  for (const NeighbourSearch& exact : exact_searches_) {
    const auto kind = static_cast<KindId>(searches.size());
    searches.push_back(exact.fitted_to(offered_from(kind, nodes, among), kFromVectors, pool, hooks));
  }
  return searches;
}

bool Recommender::may_offer(NodeId node, NodeId other) const {
  return other != node && !graph_.arcs.has_arc(node, other) && !graph_.is_disliked(node, other);
}

std::vector<NodeId> Recommender::choose(NodeId node, KindId kind, std::size_t least, std::span<const Answer> nearest,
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
    std::vector<Answer> ranked;
    ranked.reserve(reached.size());
    for (const NodeId other : reached) {
      if (kinds().kind_of(other) == kind) ranked.push_back({other, arrival_at(other).chance});
    }
    const std::size_t most = std::min(std::max(kFromWalks, least), ranked.size());
    keep_best(ranked, most + graph_.arcs.degree(node));  // The node's own neighbours may all be among them.
    add_allowed(ranked, most);
  };
  add_most_reached(walks.reached_by_three(), [&](NodeId other) { return walks.after_three(other); });
  // Two steps on a two-sided graph lead back to the node's own side.
  if (!kinds().are_two_sides() || kind == kinds().kind_of(node))
    add_most_reached(walks.reached_by_two(), [&](NodeId other) { return walks.after_two(other); });
  add_allowed(nearest, nearest.size());

  std::size_t wanted_popular = std::max(kFromPopularity, least);
  for (const NodeId other : by_popularity_[kind]) {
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
                                 const Visit& visit, std::optional<KindId> among) const {
  std::unique_ptr<ShortWalks> walks = take_idle_walks();
  const StandIns stand_ins = [&](NodeId node) { return lone_->stand_ins(node); };
  for (std::size_t number = 0; number < searches.size(); ++number) {
    const auto kind = static_cast<KindId>(number);
    const std::vector<NodeId> asking = offered_from(kind, nodes, among);
    if (asking.empty()) continue;
    AnswerLists nearest = searches[kind].search(asking, kFromVectors);
    const AnswerLists nearest_lone = lone_->nearest(asking, kind, least);
    for (std::size_t query = 0, asked = 0; query < nodes.size(); ++query) {
      const NodeId node = nodes[query];
      if (offered_kind(node, among) != kind) continue;
      nearest[asked].insert(nearest[asked].end(), nearest_lone[asked].begin(), nearest_lone[asked].end());
      walks->start_from(stand_ins(node).empty() ? node : stand_ins(node)[0]);
      const std::vector<NodeId> chosen = choose(node, kind, least, nearest[asked++], *walks);
      const bool is_across = kind != kinds().kind_of(node) && kinds().are_joined(kind, kinds().kind_of(node));
      visit(query, describe_candidates(node, chosen, graph_.arcs, is_across, vectors_, *walks, stand_ins));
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
