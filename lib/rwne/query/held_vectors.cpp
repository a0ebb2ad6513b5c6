#include "rwne/query/held_vectors.h"

#include "rwne/run/fit_ranking.h"
#include "rwne/support/borrowed.h"

namespace rwne {

bool find_similar(const Vectors& vectors, std::span<const NodeId> queries, const SimilarOptions& options,
                  const AnswerSink& sink, const Hooks& hooks) {
  return Answerer::borrowing(vectors).similar(queries, options, sink, hooks);
}

std::vector<Neighbour> most_similar(const Vectors& vectors, NodeId row, std::size_t top) {
  std::vector<Neighbour> nearest;
  find_similar(vectors, std::span(&row, 1), {top}, [&](NodeId /*query*/, std::span<const Answer> answers) {
    for (const Answer answer : answers) nearest.push_back({answer.other, answer.score});
  });
  return nearest;
}

void recommend(const Graph& graph, const Vectors& vectors, std::span<const NodeId> nodes,
               const RecommendOptions& options, const AnswerSink& sink, const Hooks& hooks) {
  const Answerer answerer =
      Answerer::borrowing(vectors).with_graph(borrowed(graph)).with_weights([&] { return options.weights; });
  answerer.recommend(nodes, {options.top, options.threads}, sink, hooks);
}

Signals fit_ranking(const Graph& graph, Config config, const Hooks& hooks) {
  const Ranking ranking = try_to_fit_ranking(graph, std::move(config), hooks).ranking;
  mention_usual_weights(ranking, hooks);
  return ranking.weights;
}

Classification classify_nodes(const Vectors& vectors, const Labels& labels, int threads, const Hooks& hooks) {
  return Answerer::borrowing(vectors).classify(labels, threads, hooks);
}

std::vector<NodeId> cluster_nodes(const Vectors& vectors, std::size_t clusters, int threads, const Hooks& hooks) {
  return Answerer::borrowing(vectors).cluster(clusters, threads, hooks);
}

}  // namespace rwne
