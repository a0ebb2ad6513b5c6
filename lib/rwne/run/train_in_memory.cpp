#include "rwne/run/train_in_memory.h"

#include "rwne/finish/final_vectors.h"
#include "rwne/plan/memory.h"
#include "rwne/run/run.h"
#include "rwne/run/warm_start.h"
#include "rwne/train/loop.h"

namespace rwne {

Vectors train(const Graph& graph, const Config& given, const Hooks& hooks) {
  const Config config = settle_for_start(given, graph, 1);
  require_trainable(graph, config);
  Peers alone;
  const TrainingGraph training(graph, config);
  State state = starting_state(training, config, alone, hooks);
  Loop loop(training.graph(), config, state, alone, hooks);
  while (loop.has_step()) loop.step();
  loop.finish();
  if (state.position.finished && has_finishing(config)) finish_vectors(training, config, state, alone);

  const StoredRows trained = state.tables.front().view();
  if (!trained.is_half() && state.order.empty()) return {graph.names, std::move(state.tables.front().values)};
  Vectors vectors{graph.names, Matrix(trained.rows, trained.columns)};
  for (std::size_t row = 0; row < trained.rows; ++row) trained.load(row, vectors.values.view().row(state.node_at(row)));
  return vectors;
}

}  // namespace rwne
