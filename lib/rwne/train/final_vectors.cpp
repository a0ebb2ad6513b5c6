#include "rwne/train/final_vectors.h"

#include "rwne/support/stopwatch.h"
#include "rwne/train/smoothing.h"

namespace rwne {

bool has_finishing(const Config& config) { return config.output.smoothing > 0 || config.output.length > 0; }

void finish_vectors(const Graph& graph, const Config& config, State& state, Peers& peers) {
  const Stopwatch stopwatch;
  ThreadPool pool(config.thread_count());
  state.tables.resize(1);
  state.tables[0].shape.name = kVectors;
  const StoredRows vectors = state.stored(kVectors);
  smooth(graph, vectors, {config.output.smoothing, config.output.self_weight}, state, peers, pool);
  if (config.output.length > 0) set_free_lengths(vectors, config.output.length, state, pool);
  state.position.seconds += stopwatch.seconds();
}

}  // namespace rwne
