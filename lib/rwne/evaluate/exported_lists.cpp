#include "rwne/evaluate/exported_lists.h"

#include "rwne/kernels/dense.h"
#include "rwne/search/scan.h"
#include "rwne/support/thread_pool.h"

namespace rwne {
namespace {

constexpr std::size_t kTargetsAtOnce = 1024;
constexpr std::size_t kAskersAtOnce = 64;

// The best targets of each asker. Past the graph's nodes, a row is that of a node as a target.
AnswerLists best_targets(const VectorSource& source, const ExportDetails& details, std::size_t nodes,
                         std::span<const NodeId> askers, const std::function<std::size_t(NodeId)>& top_of,
                         ThreadPool& pool) {
  Matrix asking(askers.size(), source.dim);
  std::vector<BestAnswers> best;
  best.reserve(askers.size());
  for (std::size_t i = 0; i < askers.size(); ++i) {
    source.read(askers[i], asking.view().slice(i, i + 1));
    best.emplace_back(top_of(askers[i]));
  }
  Matrix targets(kTargetsAtOnce, source.dim);
  for (NodeId row = 0; row < source.names.size();) {
    std::vector<NodeId> ends;
    for (; row < source.names.size() && ends.size() < kTargetsAtOnce; ++row) {
      if (!details.is_target(row)) continue;
      source.read(row, targets.view().slice(ends.size(), ends.size() + 1));
      ends.push_back(static_cast<NodeId>(row % nodes));
    }
    pool.for_ranges(ends.empty() ? 0 : askers.size(), kAskersAtOnce, [&](std::size_t begin, std::size_t end) {
      std::vector<float> scores((end - begin) * ends.size());
      kernels::dot_products(asking.view().slice(begin, end), targets.view().slice(0, ends.size()), scores);
      for (std::size_t i = begin; i < end; ++i) best[i].offer(ends, &scores[(i - begin) * ends.size()]);
    });
  }
  AnswerLists lists(askers.size());
  std::ranges::transform(best, lists.begin(), &BestAnswers::take);
  return lists;
}

}  // namespace

void list_by_exported_vectors(const Answerer& answerer, const Graph& graph, Way way, std::span<const NodeId> nodes,
                              std::size_t top, int threads, const AnswerSink& sink) {
  const bool needs_relation = std::ranges::count_if(graph.relations, &Relation::is_own) > 1;
  const auto has = [&](NodeId node, NodeId other) {
    if (node == other || std::ranges::binary_search(graph.disliked, Edge{std::min(node, other), std::max(node, other)}))
      return true;
    return needs_relation ? has_fact(graph.facts, {node, other, relation_of(way)}, graph.relations)
                          : graph.has_arc(node, other);
  };
  std::vector<std::size_t> dislikes(graph.nodes());
  for (const auto [a, b] : graph.disliked) ++dislikes[a], ++dislikes[b];
  const auto top_of = [&](NodeId node) { return top + graph.degree(node) + dislikes[node] + 1; };
  const auto list = [&](const VectorSource& source, const ExportDetails& details) {
    ThreadPool pool(threads);
    AnswerLists lists = best_targets(source, details, graph.nodes(), nodes, top_of, pool);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      std::erase_if(lists[i], [&](Answer answer) { return has(nodes[i], answer.other); });
      sink(nodes[i], std::span(lists[i]).first(std::min(top, lists[i].size())));
    }
  };
  answerer.use_vectors_for_recommending(needs_relation ? graph.relations[relation_of(way)].name : "", list);
}

}  // namespace rwne
