#include "rwne/query/recommend.h"

#include "rwne/query/answerer.h"

namespace rwne {

std::vector<NodeId> Answerer::nodes_to_recommend_for(const std::string& kind, const Hooks& hooks) const {
  const Kinds& all = graph_kinds(hooks);
  return kind.empty() ? all_rows(graph_nodes(hooks).size()) : all.members(all.named(kind));
}

void Answerer::recommend(std::span<const NodeId> nodes, const ListOptions& options, const AnswerSink& sink,
                         const Hooks& hooks) const {
  const Recommender& chooser = recommender(hooks);
  require_nodes(nodes, chooser.names().size());
  const Kinds& all = chooser.kinds();
  const std::optional<KindId> among = options.among.empty() ? std::nullopt : std::optional(all.named(options.among));
  // The weights are fitted on the edges of the graph's own table, and say nothing of other pairs of kinds.
  const auto uses_ranking = [&](NodeId node) {
    return given_weights_ || !all.exist() || all.main_link().joins(all.of[node], chooser.offered_kind(node, among));
  };
  const bool needs_ranking = nodes.empty() || std::ranges::any_of(nodes, uses_ranking);
  const Signals& fitted = needs_ranking ? ranking(hooks).weights : kUsualWeights;
  ThreadPool pool(threads_for(nodes.size(), options.threads));
  const Recommender::Searches searches = chooser.searches_for(nodes, pool, hooks, among);
  const auto answer = [&](std::span<const NodeId> some) {
    AnswerLists lists(some.size());
    const auto rank = [&](std::size_t query, const std::vector<Candidate>& candidates) {
      const Signals& weights = uses_ranking(some[query]) ? fitted : kUsualWeights;
      std::vector<Answer> ranked(candidates.size());
      for (std::size_t i = 0; i < ranked.size(); ++i) ranked[i] = {candidates[i].node, candidates[i].score(weights)};
      keep_best(ranked, options.top);
      lists[query].assign(ranked.begin(), ranked.end());
    };
    chooser.for_candidates(some, options.top, searches, rank, among);
    return lists;
  };
  const auto show = [&](std::size_t done) { hooks.show("recommending", done, nodes.size()); };
  const std::size_t batch = std::ranges::max(searches, {}, &NeighbourSearch::good_batch).good_batch();
  answer_in_rounds(nodes, answer, sink, pool, show, batch);
}

void recommend(const Graph& graph, const Vectors& vectors, std::span<const NodeId> nodes,
               const RecommendOptions& options, const AnswerSink& sink, const Hooks& hooks) {
  const Answerer answerer =
      Answerer::borrowing(vectors).with_graph(borrowed(graph)).with_weights([&] { return options.weights; });
  answerer.recommend(nodes, {options.top, options.threads}, sink, hooks);
}

}  // namespace rwne
