#include "rwne/evaluate/tasks.h"
#include "rwne/kernels/dense.h"
#include "rwne/support/random.h"

namespace rwne {

LinkScores rank_links(std::span<const float> edges, std::vector<float> non_edges,
                      std::span<const std::int64_t> hits_at) {
  if (edges.empty() || non_edges.empty()) return {};
  std::sort(non_edges.begin(), non_edges.end());
  LinkScores scores{edges.size(), 0, std::vector<double>(hits_at.size())};
  for (const float score : edges) {
    const auto [first_tie, last_tie] = std::equal_range(non_edges.begin(), non_edges.end(), score);
    scores.auc += static_cast<double>(first_tie - non_edges.begin()) + static_cast<double>(last_tie - first_tie) / 2;
    for (std::size_t i = 0; i < hits_at.size(); ++i) scores.hits[i] += non_edges.end() - first_tie < hits_at[i] ? 1 : 0;
  }
  scores.auc /= static_cast<double>(edges.size()) * static_cast<double>(non_edges.size());
  for (double& hits : scores.hits) hits /= static_cast<double>(edges.size());
  return scores;
}

LinkScores predict_links(const EmbeddedGraph& embedded, const Config::Evaluate& options) {
  constexpr std::size_t kTriesPerPair = 100;  // A nearly complete graph has few pairs to find.
  const Graph& graph = embedded.graph;
  const auto add_score = [&](NodeId a, NodeId b, std::vector<float>& scores) {
    const NodeId row_a = embedded.row_of[a];
    const NodeId row_b = embedded.row_of[b];
    if (row_a == kNoNode || row_b == kNoNode) return;
    scores.push_back(kernels::dot(embedded.vectors.row(row_a), embedded.vectors.row(row_b)) * embedded.scale[row_a] *
                     embedded.scale[row_b]);
  };
  std::vector<float> edges;
  std::vector<std::pair<NodeId, NodeId>> held_out;
  for (const Edge edge : embedded.held_out) {
    add_score(edge.source, edge.target, edges);
    held_out.emplace_back(std::minmax(edge.source, edge.target));
  }
  std::sort(held_out.begin(), held_out.end());

  std::vector<float> non_edges;
  Random random(1, Stream::kEvaluate);
  // Two nodes of one side are never linked, so telling them from an edge would be too easy.
  const KindPair link = graph.kinds.main_link();
  const std::array<std::vector<NodeId>, 2> kinds{graph.kinds.members(link.source), graph.kinds.members(link.target)};
  const auto draw = [&](std::size_t side) {
    return graph.kinds.exist() ? kinds[side][random.below(kinds[side].size())]
                               : static_cast<NodeId>(random.below(graph.nodes()));
  };
  for (std::size_t tries = 0; non_edges.size() < edges.size() && tries < kTriesPerPair * edges.size(); ++tries) {
    const NodeId a = draw(0);
    const NodeId b = draw(1);
    const bool linked = graph.has_arc(a, b) || graph.has_arc(b, a) ||
                        std::binary_search(held_out.begin(), held_out.end(), std::pair(std::min(a, b), std::max(a, b)));
    if (a != b && !linked) add_score(a, b, non_edges);
  }
  return rank_links(edges, std::move(non_edges), options.hits_at);
}

}  // namespace rwne
