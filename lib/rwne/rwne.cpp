#include "rwne/rwne.h"

#include "rwne/run/run.h"
#include "rwne/train/loop.h"
#include "rwne/train/memory.h"

namespace rwne {

Vectors train(const Graph& graph, const Config& config, const Hooks& hooks) {
  require_trainable(graph, config);
  Peers alone;
  State state = starting_state(graph, config, alone, hooks);
  Loop loop(graph, config, state, alone, hooks);
  while (loop.has_step()) loop.step();
  loop.finish();
  State::Table& table = state.tables.back().shape.name == kVectors ? state.tables.back() : state.tables.front();
  return {graph.names, std::move(table.values)};
}

}  // namespace rwne
