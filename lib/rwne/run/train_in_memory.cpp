#include "rwne/run/train_in_memory.h"

#include "rwne/finish/final_vectors.h"
#include "rwne/graph/community_order.h"
#include "rwne/plan/memory.h"
#include "rwne/run/run.h"
#include "rwne/run/warm_start.h"
#include "rwne/store/metrics.h"
#include "rwne/store/stored_vectors.h"
#include "rwne/train/loop.h"

namespace rwne {
namespace {

// Takes the tables out of `state`, but for those that finishing needs, which it copies.
std::vector<State::Table> take_tables(State& state) {
  const std::vector<NodeId> places = places_in(state.order);
  std::vector<State::Table> taken;
  for (State::Table& table : state.tables) {
    Matrix values = is_used_in_finishing(table.shape) ? Matrix::copy_of(table.values.view()) : std::move(table.values);
    taken.push_back({table.shape, std::move(values)});
    if (table.shape.per_node) permute_rows(taken.back().view(), places);
  }
  return taken;
}

// As float32.
Matrix in_order_of_graph(StoredRows table, const State& state) {
  Matrix copy(table.rows, table.columns);
  for (std::size_t row = 0; row < table.rows; ++row) table.load(row, copy.view().row(state.node_at(row)));
  return copy;
}

// The first table, likewise.
Matrix take_vectors(State& state) {
  const StoredRows trained = state.tables.front().view();
  if (!trained.is_half() && state.order.empty()) return std::move(state.tables.front().values);
  return in_order_of_graph(trained, state);
}

std::shared_ptr<const Predictor> predictor_in(State& state, const Graph& graph) {
  return std::make_shared<const Predictor>(Predictor::of(
      in_order_of_graph(state.stored(kEmbedding), state), in_order_of_graph(state.stored(kPredictor), state),
      Matrix::copy_of(state.find(kOperators)), FactView(graph).relations));
}

RunInMemory train_alone(const Graph& graph, const Config& given, bool keeps_all, const Hooks& hooks) {
  RunInMemory trained;
  trained.config = settle_for_start(given, graph, 1);
  const Config& config = trained.config;
  require_trainable(graph, config);
  Peers alone;
  const TrainingGraph training = TrainingGraph::of(GivenGraph::in_memory(graph), config);
  State state = starting_state(training, config, alone, hooks);
  state.position.seconds += training.seconds;
  alone.clock().add(Phase::kStarting, training.seconds);
  Loop loop(training.graph, config, state, alone, hooks);
  while (loop.has_step()) {
    const Loop::Report report = loop.step();
    if (!keeps_all || !report.ended_epoch) continue;
    trained.epochs.push_back(*report.ended_epoch);
    trained.epoch_times.push_back(alone.clock().take());
  }
  loop.finish();
  const std::shared_ptr<const Predictor> predictor = config.trains_relations() ? predictor_in(state, graph) : nullptr;
  if (keeps_all) trained.tables = take_tables(state);
  if (state.position.finished && has_finishing(config)) {
    finish_vectors(training, config, state, alone);
    if (keeps_all) std::move(state.tables.begin() + 1, state.tables.end(), std::back_inserter(trained.tables));
  }
  trained.position = state.position;
  trained.closing_times = alone.clock().take();
  trained.vectors = {graph.names, take_vectors(state), predictor};
  return trained;
}

void save_results(const RunInMemory& trained, std::size_t nodes, const RunFolder& run) {
  MetricsLog metrics(run.path(), 0);
  for (std::size_t i = 0; i < trained.epochs.size(); ++i) {
    const bool is_timed = i < trained.epoch_times.size();
    metrics.add(trained.epochs[i], {is_timed ? &trained.epoch_times[i] : nullptr, is_timed ? 1U : 0U});
  }
  metrics.add_to_last({&trained.closing_times, 1});

  Peers alone;
  State state(trained.config, nodes, alone.rank());
  state.position = trained.position;
  state.tables.clear();
  const auto lend = [&](const TableShape& shape, const Matrix& values) {
    state.tables.push_back({shape, Matrix::borrowing(values.view(), nullptr)});
  };
  for (const State::Table& table : trained.tables) lend(table.shape, table.values);
  const Matrix& vectors = trained.vectors.values;
  if (state.position.finished) lend({kVectors, vectors.rows(), vectors.columns(), true}, vectors);
  save_checkpoint(run.path(), state, trained.config, run.graph_checksum(), alone);
  if (state.position.finished) store_vectors(run);
}

}  // namespace

Vectors train(const Graph& graph, const Config& config, const Hooks& hooks) {
  return train_alone(graph, config, false, hooks).vectors;
}

RunInMemory train_and_keep(const Graph& graph, const Config& config, const Hooks& hooks) {
  return train_alone(graph, config, true, hooks);
}

RunFolder save_run(const RunInMemory& trained, const Dataset& dataset, const std::filesystem::path& folder) {
  RunFolder run = RunFolder::create(folder, trained.config, dataset);
  try {
    save_results(trained, dataset.graph.nodes(), run);
  } catch (...) {
    run.discard();  // Half a run would pass for one that has yet to train, and would block the next try.
    throw;
  }
  return run;
}

}  // namespace rwne
