#include "rwne/recommend/typed_walks.h"

#include <utility>

namespace rwne {
namespace {

// All the paths of a question together follow about so many arcs at most.
std::size_t most_arcs_of_each(const Paths& paths) {
  constexpr std::size_t kArcsInAll = 150'000;
  return kArcsInAll / std::max<std::size_t>(paths.size(), 1);
}

// A loop tells a reader nothing.
std::vector<Step> without_loops(std::span<const Step> walk) {
  std::vector<Step> direct;
  for (const Step step : walk) {
    const auto earlier = std::ranges::find(direct, step.to, &Step::to);
    if (earlier == direct.end()) {
      direct.push_back(step);
    } else {
      direct.erase(earlier + 1, direct.end());
    }
  }
  return direct;
}

}  // namespace

// The nodes that carry most go first, and one hub must not use up the step.
void TypedWalks::take_step(const Path& path, const WalkStart& start, std::size_t most_arcs) {
  constexpr float kTinyChance = 1e-30F;  // 0 marks the nodes that were not reached.
  std::vector<Answer>& to = reached_[path.steps];
  to.clear();
  if (path.steps == 1 && start.asker == kNoNode) {
    for (const NodeId item : path.way == start.way ? start.items : std::span<const NodeId>()) to.push_back({item, 1});
    return;
  }
  if (path.steps == 1) reached_[0] = {{start.asker, 1}};
  const NodeId hidden = path.steps == 1 && path.way == start.way ? start.hidden : kNoNode;
  const std::vector<Answer>& from = reached_[path.steps - 1];
  const std::size_t most_of_node = from.size() == 1 ? most_arcs : most_arcs / 4;
  std::size_t arcs = 0;
  for (std::size_t i = 0; i < from.size() && arcs < most_arcs; ++i) {
    const std::span<const Step> steps = graph_.from(from[i].other, path.way);
    if (steps.empty()) continue;
    const std::size_t stride = steps.size() / most_of_node + 1;
    const float chance = std::max(from[i].score / static_cast<float>(steps.size()), kTinyChance);
    for (std::size_t at = 0; at < steps.size(); at += stride, ++arcs) {
      const NodeId node = steps[at].to;
      if (node == start.asker || node == hidden) continue;
      if (chances_[node] == 0) to.push_back({node, 0});
      chances_[node] += chance;
    }
  }
  for (Answer& arrival : to) arrival.score = std::exchange(chances_[arrival.other], 0);
}

void TypedWalks::mark_had(const WalkStart& start, std::uint8_t mark) {
  for (const NodeId item : start.items) is_had_[item] = mark;
  if (start.asker == kNoNode) return;
  for (const Step step : graph_.from(start.asker, start.way)) is_had_[step.to] = step.to == start.hidden ? 0 : mark;
}

void TypedWalks::follow(const Paths& paths, const WalkStart& start, const Visit& visit) {
  const std::size_t most_arcs = most_arcs_of_each(paths);
  mark_had(start, 1);
  for (std::size_t i = 0; i < paths.size(); ++i) {
    take_step(paths[i], start, most_arcs);
    std::vector<Answer>& reached = reached_[paths[i].steps];
    if (paths[i].is_used && !reached.empty()) {
      float total = 0;
      std::size_t news = 0;
      for (const auto [node, chance] : reached) {
        total += is_had_[node] != 0 ? 0 : chance;
        news += is_had_[node] != 0 ? 0 : 1;
      }
      shares_ = reached;
      for (Answer& share : shares_) share.score = std::min(1.0F, share.score / total);
      visit(i, shares_, news);
    }
    if (i + 1 < paths.size() && paths[i + 1].steps > paths[i].steps) keep_best(reached, most_arcs / 16);
  }
  mark_had(start, 0);
}

std::vector<Step> TypedWalks::walk_to(const Paths& paths, std::size_t path, const WalkStart& start, NodeId end) {
  std::vector<const Path*> beginnings(paths[path].steps);
  for (const Path& earlier : std::span(paths).first(path + 1)) {
    if (earlier.steps <= beginnings.size()) beginnings[earlier.steps - 1] = &earlier;
  }
  const std::size_t most_arcs = most_arcs_of_each(paths);
  for (const Path* beginning : std::span(beginnings).first(beginnings.size() - 1)) {
    take_step(*beginning, start, most_arcs);
    keep_best(reached_[beginning->steps], most_arcs / 16);
  }
  std::vector<Step> walk(beginnings.size());
  for (std::size_t steps = walk.size(); steps > 0; --steps) {
    walk[steps - 1] = {beginnings[steps - 1]->way, end};
    const auto leads_there = [&](Answer before) { return graph_.has(before.other, walk[steps - 1]); };
    if (steps > 1) end = std::ranges::find_if(reached_[steps - 1], leads_there)->other;
  }
  return without_loops(walk);
}

}  // namespace rwne
