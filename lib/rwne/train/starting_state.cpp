#include "rwne/train/starting_state.h"

#include <cmath>

#include "rwne/kernels/dense.h"
#include "rwne/support/random.h"
#include "rwne/support/thread_pool.h"

namespace rwne {
namespace {

constexpr std::size_t kNodesPerTask = 256;

void fill_uniform(std::span<float> values, float bound, Random random) {
  // Four values from each draw: 16 bits are plenty for a starting point.
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < values.size(); ++i, bits >>= 16) {
    if (i % 4 == 0) bits = random.bits();
    values[i] = (static_cast<float>(bits & 0xFFFF) - 32767.5F) * (bound / 32768);
  }
}

// Calls `act(row, node)` on each of this rank's rows that is not frozen.
template <typename Act>
void for_free_rows(const State& state, ThreadPool& pool, const Act& act) {
  pool.for_ranges(state.rank.size(state.nodes), kNodesPerTask,
                  [&, first = state.first_node()](std::size_t begin, std::size_t end) {
                    for (std::size_t row = begin; row < end; ++row) {
                      if (state.frozen.empty() || state.frozen[first + row] == 0)
                        act(row, static_cast<NodeId>(first + row));
                    }
                  });
}

void smooth(const Graph& graph, Rows own, std::int64_t rounds, double self_weight, const State& state, Peers& peers,
            ThreadPool& pool) {
  Matrix buffer(rounds > 0 ? graph.nodes() : 0, std::min(own.columns, kSmoothingColumns));
  for (std::size_t column = 0; column < own.columns; column += kSmoothingColumns) {
    const Rows block{buffer[0], graph.nodes(), std::min(kSmoothingColumns, own.columns - column)};
    for (std::int64_t round = 0; round < rounds; ++round) {
      pool.for_ranges(own.rows, kNodesPerTask, [&, first = state.first_node()](std::size_t begin, std::size_t end) {
        for (std::size_t row = begin; row < end; ++row)
          std::copy_n(own[row] + column, block.columns, block[first + row]);
      });
      peers.fill_other_rows(block);
      for_free_rows(state, pool, [&](std::size_t row, NodeId node) {
        kernels::average_neighbours(graph, block, node, static_cast<float>(self_weight), own[row] + column);
      });
    }
  }
}

void set_free_lengths(Rows own, double length, const State& state, ThreadPool& pool) {
  for_free_rows(state, pool, [&](std::size_t row, NodeId /*node*/) {
    kernels::set_lengths(own.slice(row, row + 1), static_cast<float>(length));
  });
}

}  // namespace

void start_at_random(const Graph& graph, const Config& config, State& state, Peers& peers) {
  ThreadPool pool(config.thread_count());
  const Random random(config.train.seed, Stream::kInit);
  const Rows embedding = state.find(kEmbedding);
  for_free_rows(state, pool,
                [&](std::size_t row, NodeId node) { fill_uniform(embedding.row(row), 1, random.fork(node)); });
  smooth(graph, embedding, config.model.init_smoothing, config.output.self_weight, state, peers, pool);
  set_free_lengths(embedding, config.model.init_length, state, pool);

  std::uint64_t key = kNoNode;
  for (const TableShape& shape : parameter_shapes(config, 0)) {
    if (!shape.name.ends_with(".weight")) continue;
    const float glorot_bound = std::sqrt(6 / static_cast<float>(shape.rows + shape.columns));
    fill_uniform(state.find(shape.name).values(), glorot_bound, random.fork(++key));
  }
}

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
