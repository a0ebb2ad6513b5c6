// Greedy growing: a share takes, again and again, the community with the largest part of its ties in it. It chooses
// among the denser communities while it lacks arcs, and among the sparser ones while it has too many.

#include "rwne/graph/shares.h"

#include <array>
#include <queue>

namespace rwne {
namespace {

// The communities that no share has taken, of one density.
class Untaken {
 public:
  void add(NodeId community) { all_.push_back(community); }
  void offer(NodeId community, double tie) { tied_.emplace(tie, community); }
  void forget_ties() { tied_ = {}; }

  // A tie only grows, so a community's newest offer comes before its older ones.
  NodeId best(const std::vector<bool>& is_taken) {
    while (!tied_.empty() && is_taken[tied_.top().second]) tied_.pop();
    if (!tied_.empty()) return tied_.top().second;
    while (next_ < all_.size() && is_taken[all_[next_]]) ++next_;
    return next_ < all_.size() ? all_[next_] : kNoNode;
  }

 private:
  std::vector<NodeId> all_;
  std::size_t next_ = 0;
  std::priority_queue<std::pair<double, NodeId>> tied_;
};

}  // namespace

std::vector<NodeId> order_in_shares(const ArcView& communities, std::span<const CommunitySize> sizes,
                                    std::size_t shares) {
  CommunitySize whole;
  for (const CommunitySize size : sizes) whole = {whole.nodes + size.nodes, whole.arcs + size.arcs};
  const auto is_dense = [&](CommunitySize size) {
    return static_cast<double>(size.arcs) * static_cast<double>(whole.nodes) >
           static_cast<double>(whole.arcs) * static_cast<double>(size.nodes);
  };
  std::array<Untaken, 2> by_density;
  const auto untaken = [&](bool dense) -> Untaken& { return by_density[dense ? 1 : 0]; };
  for (NodeId community = 0; community < sizes.size(); ++community) untaken(is_dense(sizes[community])).add(community);

  std::vector<NodeId> order;
  std::vector<bool> is_taken(sizes.size());
  std::vector<double> ties(sizes.size());  // To the share that is growing.
  std::vector<double> strengths(sizes.size());
  for (std::size_t arc = 0; arc < communities.targets.size(); ++arc)
    strengths[communities.targets[arc]] += communities.weight(arc);
  CommunitySize placed;
  while (order.size() < sizes.size()) {
    NodeId next = untaken(!is_dense(placed)).best(is_taken);
    if (next == kNoNode) next = untaken(is_dense(placed)).best(is_taken);
    order.push_back(next);
    is_taken[next] = true;
    const std::uint64_t share_before = placed.nodes * shares / whole.nodes;
    placed = {placed.nodes + sizes[next].nodes, placed.arcs + sizes[next].arcs};
    // The community that fills a share is the seed of the next, which holds the rest of it.
    if (placed.nodes * shares / whole.nodes != share_before) {
      std::fill(ties.begin(), ties.end(), 0);
      for (Untaken& some : by_density) some.forget_ties();
    }
    for (std::uint64_t arc = communities.offsets[next]; arc < communities.offsets[next + 1]; ++arc) {
      const NodeId other = communities.targets[arc];
      if (is_taken[other]) continue;
      ties[other] += communities.weight(arc);
      untaken(is_dense(sizes[other])).offer(other, ties[other] / strengths[other]);
    }
  }
  return order;
}

}  // namespace rwne
