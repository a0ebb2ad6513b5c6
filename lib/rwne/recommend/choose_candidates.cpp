#include "rwne/recommend/choose_candidates.h"

namespace rwne {
namespace {

// The candidates that each source gives. The walks find most of the right ones, and the others fill their gaps.
constexpr std::size_t kFromWalks = 150;
constexpr std::size_t kFromDegrees = 15;
constexpr std::size_t kFromTrends = 60;
constexpr std::size_t kFromLastWeek = 25;

}  // namespace

bool Chooser::may_offer(NodeId other) const {
  if (other == asker.node || (!again && asker.has(other)) || !allows(allowed, other)) return false;
  return !graph.is_disliked(asker.node, other);
}

std::vector<NodeId> Chooser::first_of(std::span<const NodeId> ranked, std::size_t most) const {
  std::vector<NodeId> first;
  for (std::size_t i = 0; i < ranked.size() && first.size() < most; ++i) {
    if (may_offer(ranked[i])) first.push_back(ranked[i]);
  }
  return first;
}

std::vector<NodeId> Chooser::choose(std::size_t least, std::span<const Answer> nearest, const ShortWalks& walks,
                                    bool counts_two_steps, std::vector<NodeId> chosen) const {
  // Where relations differ and kinds do not show it, most of what is merely near is of the wrong sort.
  const std::size_t divisor = asker.way != kNoWay && graph.facts.relations.size() > 1 && !graph.kinds.exist() ? 8 : 1;
  const auto add = [&](std::span<const NodeId> ranked, std::size_t usual_count) {
    std::ranges::copy(first_of(ranked, std::max(usual_count / divisor, least)), std::back_inserter(chosen));
  };
  const auto add_most_reached = [&](std::span<const NodeId> reached, const auto& arrival_at) {
    std::vector<Answer> ranked;
    ranked.reserve(reached.size());
    for (const NodeId other : reached) {
      if (graph.kinds.kind_of(other) == kind && allows(allowed, other))
        ranked.push_back({other, arrival_at(other).chance});
    }
    const std::size_t most = std::min(std::max(kFromWalks, least), ranked.size());
    keep_best(ranked, most + asker.items.size());  // The asker's own items may all be among them.
    add(nodes_in(ranked), kFromWalks);
  };
  add_most_reached(walks.reached_by_three(), [&](NodeId other) { return walks.after_three(other); });
  if (counts_two_steps) add_most_reached(walks.reached_by_two(), [&](NodeId other) { return walks.after_two(other); });
  add(nodes_in(nearest), nearest.size());
  return with_popular(least, std::move(chosen), divisor);
}

std::vector<NodeId> Chooser::with_popular(std::size_t least, std::vector<NodeId> chosen, std::size_t divisor) const {
  for (const auto& [ranked, count] :
       {std::pair(&shelf.by_degree, kFromDegrees), std::pair(&shelf.by_trend, kFromTrends),
        std::pair(&shelf.by_last_week, kFromLastWeek)})
    std::ranges::copy(first_of(*ranked, std::max(count / divisor, least)), std::back_inserter(chosen));
  std::sort(chosen.begin(), chosen.end());
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
  return chosen;
}

}  // namespace rwne
