#include "rwne/recommend/find_paths.h"

#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>

#include "rwne/support/random.h"
#include "rwne/support/sorted.h"

namespace rwne {
namespace {

using Ways = std::array<Way, kLongestPath>;  // Filled up with kNoWay.

struct HashOfWays {
  std::size_t operator()(const Ways& ways) const {
    std::uint64_t hash = 0;
    for (const Way way : ways) hash = hash * 0x9e3779b97f4a7c15ULL + way;
    return mix_bits(hash);
  }
};

// Evenly spread over the way's facts. A graph of few relations can afford more for each.
std::vector<Edge> sample_facts(const TypedGraph& graph, Way way) {
  const std::size_t most = std::clamp<std::size_t>(8000 / graph.ways(), 200, 1000);
  std::size_t count = 0;
  for (const NodeId end : graph.ends(way)) count += graph.frequency(way, end);
  std::vector<Edge> sample;
  std::size_t passed = 0;
  for (const NodeId end : graph.ends(way)) {
    for (const Step back : graph.from(end, graph.reverse_of(way))) {
      if (passed++ * most >= sample.size() * count) sample.push_back({back.to, end});
    }
  }
  return sample;
}

// The part of a walk between one end of a fact and a node in its middle.
struct Half {
  NodeId middle;
  NodeId before;  // The node next to that, towards the end.
  std::size_t steps;
  Ways ways;  // As they are crossed on the way out from that end.
  float chance;
};

// All halves of up to `steps` from one end of `fact`, or an even sample past a bound. None touches the other end.
std::vector<Half> halves_from(const TypedGraph& graph, Edge fact, bool is_from_target, std::size_t steps) {
  constexpr std::size_t kMostOfOneLength = 3000;
  Half none{is_from_target ? fact.target : fact.source, kNoNode, 0, {}, 1};
  none.ways.fill(kNoWay);
  std::vector<Half> halves{none};
  for (std::size_t begin = 0; begin < halves.size() && halves[begin].steps < steps;) {
    const std::size_t end = halves.size();
    const std::size_t most_of_each = kMostOfOneLength / (end - begin) + 1;
    for (; begin < end; ++begin) {
      const Half shorter = halves[begin];
      const std::span<const Step> onward = graph.from(shorter.middle);
      const std::size_t stride = onward.size() / most_of_each + 1;
      for (std::size_t at = begin % stride; at < onward.size(); at += stride) {
        const auto [way, to] = onward[at];
        if (to == fact.source || to == fact.target || to == shorter.before || !graph.links(way)) continue;
        const std::size_t choices = is_from_target ? graph.frequency(way, to) : graph.from(shorter.middle, way).size();
        Half& half = halves.emplace_back(Half{to, shorter.middle, shorter.steps + 1, shorter.ways, shorter.chance});
        half.ways[shorter.steps] = way;
        half.chance *= static_cast<float>(stride) / static_cast<float>(choices);
      }
    }
  }
  return halves;
}

// Calls `visit(ways, chance)` for walks between the ends of `fact`, but for that fact itself.
template <typename Visit>
void for_walks_between(const TypedGraph& graph, Edge fact, Way asked, std::size_t longest, const Visit& visit) {
  const std::vector<Half> firsts = halves_from(graph, fact, false, (longest + 1) / 2);
  std::vector<Half> lasts = halves_from(graph, fact, true, longest / 2);
  std::ranges::stable_sort(lasts, {}, &Half::middle);
  for (const Step step : graph.from(fact.source)) {
    if (step.to != fact.target || step.way == asked || !graph.links(step.way)) continue;
    Ways ways = firsts[0].ways;
    ways[0] = step.way;
    visit(ways, 1 / static_cast<float>(graph.from(fact.source, step.way).size()));
  }
  for (const Half& first : firsts) {
    for (const Half& last : span_with(lasts, first.middle, &Half::middle)) {
      if (first.steps - last.steps > 1 || first.before == last.before) continue;  // Each walk is cut in one place.
      Ways ways = first.ways;
      for (std::size_t i = 0; i < last.steps; ++i)
        ways[first.steps + i] = graph.reverse_of(last.ways[last.steps - 1 - i]);
      visit(ways, first.chance * last.chance);
    }
  }
}

std::vector<Ways> likeliest_paths(const TypedGraph& graph, Way way, std::span<const Edge> facts) {
  constexpr std::size_t kMostPaths = 100;
  constexpr double kMostStepsOfSparseGraph = 8;  // On a denser one, three steps reach nearly all.
  const std::size_t longest = graph.mean_steps() <= kMostStepsOfSparseGraph ? kLongestPath : 3;
  struct Support {
    double chance = 0;
    double facts = 0;
    const Edge* last = nullptr;
  };
  std::unordered_map<Ways, Support, HashOfWays> supports;
  for (const Edge& fact : facts) {
    for_walks_between(graph, fact, way, longest, [&](const Ways& ways, float chance) {
      Support& support = supports[ways];
      support.chance += std::min(chance, 1.0F);
      support.facts += std::exchange(support.last, &fact) == &fact ? 0 : 1;
    });
  }
  std::vector<std::pair<double, Ways>> ranked;
  ranked.reserve(supports.size());
  for (const auto& [ways, support] : supports) ranked.emplace_back(-support.chance * support.facts, ways);
  std::ranges::sort(ranked);
  ranked.resize(std::min(ranked.size(), kMostPaths));
  std::vector<Ways> paths(ranked.size());
  std::ranges::transform(ranked, paths.begin(), &std::pair<double, Ways>::second);
  return paths;
}

Paths as_tree(std::span<const Ways> used) {
  std::map<std::vector<Way>, bool> beginnings;
  for (const Ways& ways : used) {
    const auto* end = std::ranges::find(ways, kNoWay);
    for (const auto* last = ways.begin(); last != end; ++last) beginnings[{ways.begin(), last + 1}] |= last + 1 == end;
  }
  Paths paths;
  for (const auto& [ways, is_used] : beginnings) paths.push_back({ways.back(), ways.size(), is_used});
  return paths;
}

// For each fact, the paths that reached its end, each with that end's share of its walks.
using Finds = std::vector<std::vector<std::pair<std::size_t, float>>>;

// By expectation maximisation: a path gets the credit for an end in proportion to what it adds to that end's chance.
void fit_shares(const Finds& finds, std::span<const float> tries, Paths& paths) {
  constexpr int kRounds = 5;  // More would fit the sample's noise.
  constexpr float kChanceOfLuck = 1e-4F;
  for (Path& path : paths) path.share = path.recall;
  for (int round = 0; round < kRounds; ++round) {
    std::vector<float> credits(paths.size());
    for (const auto& found : finds) {
      float total = kChanceOfLuck;
      for (const auto& [path, share] : found) total += paths[path].share * share;
      for (const auto& [path, share] : found) credits[path] += paths[path].share * share / total;
    }
    for (std::size_t i = 0; i < paths.size(); ++i) paths[i].share = credits[i] / tries[i];
  }
}

}  // namespace

Paths find_paths(const TypedGraph& graph, Way way, TypedWalks& walks) {
  constexpr float kDoubt = 3;  // So many more tries count as failed, lest a rare path look sure by chance.
  const std::vector<Edge> facts = sample_facts(graph, way);
  Paths paths = as_tree(likeliest_paths(graph, way, facts));
  std::vector<float> tries(paths.size(), kDoubt);
  std::vector<float> guesses(paths.size(), kDoubt);
  Finds finds;
  for (const auto [asker, end] : facts) {
    auto& found = finds.emplace_back();
    walks.follow(paths, {asker, way, {}, end},
                 [&, right = end](std::size_t path, std::span<const Answer> reached, std::size_t news) {
                   tries[path] += news > 0 ? 1 : 0;
                   guesses[path] += static_cast<float>(news);
                   const auto hit = std::ranges::find(reached, right, &Answer::other);
                   if (hit != reached.end()) found.emplace_back(path, hit->score);
                 });
    for (const auto& [path, share] : found) ++paths[path].recall;
  }
  for (std::size_t i = 0; i < paths.size(); ++i) {
    paths[i].precision = paths[i].recall / guesses[i];
    paths[i].recall /= tries[i];
  }
  fit_shares(finds, tries, paths);
  return paths;
}

}  // namespace rwne
