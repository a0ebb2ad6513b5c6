#include "rwne/query/lone_candidates.h"

namespace rwne {

LoneCandidates::LoneCandidates(const KnownGraph& graph, ConstRows vectors, const std::vector<NeighbourSearch>& linked)
    : graph_(graph), linked_(linked), searches_(linked.size()), stand_ins_(graph.lone.size()) {
  std::vector<std::vector<NodeId>> of_kind(linked.size());
  for (const NodeId node : graph.lone) of_kind[graph.sides.kind_of(node)].push_back(node);
  for (std::size_t kind = 0; kind < of_kind.size(); ++kind) {
    if (!of_kind[kind].empty()) searches_[kind].emplace(vectors, std::move(of_kind[kind]));
  }
}

AnswerLists LoneCandidates::nearest(std::span<const NodeId> nodes, KindId kind, std::size_t least) const {
  constexpr std::size_t kUsualCount = 20;
  const std::optional<NeighbourSearch>& search = searches_[kind];
  return search ? search->search(nodes, std::max(kUsualCount, least)) : AnswerLists(nodes.size());
}

std::span<const NodeId> LoneCandidates::stand_ins(NodeId node) const {
  constexpr std::size_t kStandIns = 5;
  const auto place = std::ranges::lower_bound(graph_.lone, node);
  if (place == graph_.lone.end() || *place != node) return {};
  return stand_ins_[static_cast<std::size_t>(place - graph_.lone.begin())].get([&] {
    const AnswerLists found = linked_[graph_.sides.kind_of(node)].search(std::span(&node, 1), kStandIns);
    std::vector<NodeId> nodes;
    for (const Answer answer : found[0]) nodes.push_back(answer.other);
    return nodes;
  });
}

}  // namespace rwne
