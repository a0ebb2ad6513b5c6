#include "rwne/train/final_vectors.h"

#include "rwne/train/smoothing.h"

namespace rwne {

bool has_finishing(const Config& config) { return config.output.smoothing > 0 || config.output.length > 0; }

void finish_vectors(const Graph& graph, const Config& config, State& state, Peers& peers) {
  ThreadPool pool(config.thread_count());
  const Rows embedding = state.find(kEmbedding);
  const Rows vectors = state.add({kVectors, embedding.rows, embedding.columns, true});
  pool.for_ranges(embedding.rows, 16 * kNodesPerTask, [&](std::size_t begin, std::size_t end) {
    std::copy(embedding[begin], embedding[end], vectors[begin]);
  });
  smooth(graph, vectors, config.output.smoothing, config.output.self_weight, state, peers, pool);
  if (config.output.length > 0) set_free_lengths(vectors, config.output.length, state, pool);
}

}  // namespace rwne
