#include "rwne/run/random_start.h"

#include <cmath>

#include "rwne/finish/smoothing.h"
#include "rwne/finish/whitening.h"
#include "rwne/support/random.h"
#include "rwne/support/thread_pool.h"

namespace rwne {
namespace {

void fill_uniform(std::span<float> values, float bound, Random random) {
  // Four values from each draw: 16 bits are plenty for a starting point.
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < values.size(); ++i, bits >>= 16) {
    if (i % 4 == 0) bits = random.bits();
    values[i] = (static_cast<float>(bits & 0xFFFF) - 32767.5F) * (bound / 32768);
  }
}

}  // namespace

void even_out_start(const ArcView& graph, const Config& config, State& state, Peers& peers, ThreadPool& pool) {
  const StoredRows embedding = state.stored(kEmbedding);
  if (config.model.init_whitening > 0) whiten(embedding, config.model.init_whitening, state, peers, pool, graph.lone);
  set_free_lengths(embedding, config.model.init_length, state, pool);
}

void start_at_random(const ArcView& graph, const Config& config, State& state, Peers& peers) {
  const auto timed = peers.timed(Phase::kStarting);
  ThreadPool pool(config.thread_count());
  const Random random(config.train.seed, Stream::kInit);
  const StoredRows embedding = state.stored(kEmbedding);
  change_free_rows(embedding, state, pool, [&](std::size_t /*row*/, NodeId node, std::span<float> values) {
    fill_uniform(values, 1, random.fork(node));
  });
  const double self_weight =
      config.model.init_self_weight == kFromGraph ? config.output.self_weight : config.model.init_self_weight;
  smooth(graph, embedding, {config.model.init_smoothing, self_weight, {}, config.output.smoothing_error}, state, peers,
         pool);
  even_out_start(graph, config, state, peers, pool);

  // Each operator starts as the one that changes nothing.
  const Rows operators = state.find(kOperators);
  for (std::size_t way = 0; way < operators.rows; ++way) {
    std::ranges::fill(operators.row(way), 1.0F);
    std::fill_n(operators[way] + operators.columns / 2, operators.columns / 2, 0.0F);
  }

  std::uint64_t key = kNoNode;
  for (const TableShape& shape : parameter_shapes(config, 0)) {
    if (!shape.name.ends_with(".weight")) continue;
    const float glorot_bound = std::sqrt(6 / static_cast<float>(shape.rows + shape.columns));
    fill_uniform(state.find(shape.name).values(), glorot_bound, random.fork(++key));
  }
}

}  // namespace rwne
