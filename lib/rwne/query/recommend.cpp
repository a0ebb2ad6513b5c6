#include "rwne/query/recommend.h"

#include "rwne/query/answerer.h"

namespace rwne {

void Answerer::recommend(std::span<const NodeId> nodes, const ListOptions& options, const AnswerSink& sink,
                         const Hooks& hooks) const {
  const Recommender& chooser = recommender(hooks);
  require_nodes(nodes, chooser.names().size());
  const Signals& weights = ranking(hooks).weights;
  ThreadPool pool(threads_for(nodes.size(), options.threads));
  const Recommender::Searches searches = chooser.searches_for(nodes, pool, hooks);
  const auto answer = [&](std::span<const NodeId> some) {
    AnswerLists lists(some.size());
    chooser.for_candidates(some, options.top, searches,
                           [&](std::size_t query, const std::vector<Candidate>& candidates) {
                             std::vector<Answer> ranked(candidates.size());
                             for (std::size_t i = 0; i < ranked.size(); ++i)
                               ranked[i] = {candidates[i].node, candidates[i].score(weights)};
                             keep_best(ranked, options.top);
                             lists[query].assign(ranked.begin(), ranked.end());
                           });
    return lists;
  };
  const auto show = [&](std::size_t done) { hooks.show("recommending", done, nodes.size()); };
  const std::size_t batch = std::max(searches.front().good_batch(), searches.back().good_batch());
  answer_in_rounds(nodes, answer, sink, pool, show, batch);
}

void recommend(const Graph& graph, const Vectors& vectors, std::span<const NodeId> nodes,
               const RecommendOptions& options, const AnswerSink& sink, const Hooks& hooks) {
  const Answerer answerer =
      Answerer::borrowing(vectors).with_graph(borrowed(graph)).with_weights([&] { return options.weights; });
  answerer.recommend(nodes, {options.top, options.threads}, sink, hooks);
}

}  // namespace rwne
