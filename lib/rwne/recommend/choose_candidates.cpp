#include "rwne/recommend/choose_candidates.h"

namespace rwne {
namespace {

// The candidates that each source gives. The walks find most of the right ones, and the others fill their gaps.
constexpr std::size_t kFromWalks = 80;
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

// A sample says how likely a node must be to stand a chance, which spares most of them a closer look.
void Chooser::add_most_reached(std::span<const NodeId> reached, std::span<const ShortWalks::Arrival> arrivals,
                               std::size_t most, std::vector<NodeId>& chosen) const {
  constexpr std::size_t kSpacing = 16;
  constexpr std::size_t kSpareSampled = 6;
  most = std::min(most, reached.size());
  const std::size_t with_own = most + asker.items.size();  // The asker's own items may all be among them.
  thread_local std::vector<Answer> ranked;
  const auto rank = [&](std::size_t spacing, float least_chance) {
    ranked.clear();
    for (std::size_t i = 0; i < reached.size(); i += spacing) {
      const NodeId other = reached[i];
      if (arrivals[other].chance >= least_chance && graph.kinds.kind_of(other) == kind && allows(allowed, other))
        ranked.push_back({other, arrivals[other].chance});
    }
  };
  const std::size_t sampled = 3 * with_own / (2 * kSpacing) + kSpareSampled;
  rank(kSpacing, 0);
  keep_best(ranked, sampled);
  const float bar = ranked.size() == sampled ? ranked.back().score : 0;
  rank(1, bar);
  if (bar > 0 && ranked.size() < with_own) rank(1, 0);
  keep_best_unsorted(ranked, with_own);
  std::erase_if(ranked, [&](Answer answer) { return !may_offer(answer.other); });
  keep_best_unsorted(ranked, most);
  for (const Answer answer : ranked) chosen.push_back(answer.other);
}

std::vector<NodeId> Chooser::choose(std::size_t least, std::span<const Answer> nearest, const ShortWalks& walks,
                                    bool counts_two_steps, std::vector<NodeId> chosen) const {
  // Where relations differ and kinds do not show it, most of what is merely near is of the wrong sort.
  const std::size_t divisor = asker.way != kNoWay && graph.facts.relations.size() > 1 && !graph.kinds.exist() ? 8 : 1;
  const std::size_t from_walks = std::max(kFromWalks * (asker.way == kNoWay ? 1 : 2) / divisor, 2 * least);
  add_most_reached(walks.reached_by_three(), walks.arrivals_after(3), from_walks, chosen);
  if (counts_two_steps) add_most_reached(walks.reached_by_two(), walks.arrivals_after(2), from_walks, chosen);
  std::ranges::copy(first_of(nodes_in(nearest), std::max(nearest.size() / divisor, least)), std::back_inserter(chosen));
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
