// Each stage of a training step on one graph, beside this machine's cost of touching the same rows.
//   stage_benchmarks [Google Benchmark's flags] GRAPH PRESET|defaults [KEY=VALUE]...
// Walks and grouping run on one thread, as in the loader; the rest run on train.threads.

#include <benchmark/benchmark.h>

#include "rwne/config/presets.h"
#include "rwne/input/read_graph.h"
#include "rwne/model/loss.h"
#include "rwne/plan/settle.h"
#include "rwne/run/run.h"
#include "rwne/sampling/pair_sampler.h"
#include "rwne/support/stopwatch.h"
#include "rwne/train/engine.h"
#include "rwne/train/learner.h"

namespace rwne {
namespace {

constexpr std::size_t kBatches = 64;  // Enough that a batch's rows have left the cache when its turn comes again.

struct Bench {
  explicit Bench(const Config& settings)
      : given(read_graph(settings.graph).graph),
        config(settle_choices(settings, given)),
        training(TrainingGraph::of(GivenGraph::in_memory(given), config)),
        graph(training.graph),
        schedule(config, graph.nodes()),
        sampler(graph, config, schedule),
        state(starting_state(training, config, alone, {})) {
    for (std::size_t step = 0; step < kBatches; ++step) sampler.fill(step, batches.emplace_back());
  }

  // `stage` takes a batch and returns the seconds that count.
  template <typename Stage>
  void measure(benchmark::State& runs, const Stage& stage) {
    std::int64_t pairs = 0;
    while (runs.KeepRunning()) {
      Batch& batch = batches[++turn % kBatches];
      runs.SetIterationTime(stage(batch));
      pairs += static_cast<std::int64_t>(batch.pairs);
    }
    runs.SetItemsProcessed(pairs);
  }

  Graph given;
  Config config;
  TrainingGraph training;
  const WalkedGraph& graph;
  Schedule schedule;
  PairSampler sampler;
  Peers alone;
  State state;

  std::vector<Batch> batches;
  std::size_t turn = 0;
};

template <typename Action>
double seconds_of(const Action& action) {
  const Stopwatch stopwatch;
  action();
  return stopwatch.seconds();
}

void walks(benchmark::State& runs, Bench& bench) {
  const Walker walker(bench.graph, bench.config);
  std::vector<NodeId> hits(Schedule::most_roots(bench.config) * walker.length());
  bench.measure(runs, [&](Batch& batch) {
    return seconds_of([&] { walker.walk({batch.nodes.data(), batch.roots}, bench.turn, hits); });
  });
}

void grouping(benchmark::State& runs, Bench& bench) {
  RowGrouper grouper;
  bench.measure(runs, [&](Batch& batch) { return seconds_of([&] { grouper.group(batch, bench.graph.nodes()); }); });
}

// Whole steps run, so that each part finds the cache as it would in training.
void part_of_step(benchmark::State& runs, Bench& bench, std::size_t part) {
  ThreadPool pool(bench.config.thread_count());
  Learner learner({bench.graph, bench.config, bench.schedule, bench.state, bench.alone}, pool);
  const Batch* current = nullptr;
  const UpdateRows update = std::bind_front(&SparseAdam::update_rows, &learner.adam);
  const NodeTables tables{bench.state.stored(kEmbedding), bench.state.stored(kPredictor)};
  FusedLoss fused(bench.config, pool, [&](const RowGradients& produce) {
    bench.alone.apply_gradients(tables, *current, produce, update, pool);
  });
  bench.measure(runs, [&](Batch& batch) {
    Loss loss;
    current = &batch;
    const std::array seconds{seconds_of([&] { loss = fused(learner.model.tables(), batch); }),
                             seconds_of([&] { loss.total.backward(); })};
    return seconds[part];
  });
}

// Touches one byte in each cache line of the rows, with prefetch and no other work.
template <bool Writes, typename Index>
void touch_rows(ThreadPool& pool, StoredRows table, const std::vector<Index>& rows) {
  constexpr std::size_t kAhead = 8;
  constexpr std::size_t kLine = 64;
  pool.for_ranges(rows.size(), 256, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const char* ahead = table.bytes(static_cast<std::size_t>(rows[std::min(i + kAhead, end - 1)]));
      volatile char* row = table.bytes(static_cast<std::size_t>(rows[i]));
      for (std::size_t at = 0; at < table.row_bytes(); at += kLine) {
        __builtin_prefetch(ahead + at);
        const char value = row[at];
        if (Writes) row[at] = value;
      }
    }
  });
}

// The least that a step must do: read each pair's rows, then read and write each distinct row and its Adam state.
void least_step(benchmark::State& runs, Bench& bench) {
  ThreadPool pool(bench.config.thread_count());
  const std::vector<TableShape> parameters = parameter_shapes(bench.config, 0);
  bench.measure(runs, [&](Batch& batch) {
    return seconds_of([&] {
      for (const TableShape& shape : parameters) touch_rows<false>(pool, bench.state.stored(shape.name), batch.nodes);
      for (State::Table& table : bench.state.tables) touch_rows<true>(pool, table.view(), batch.rows);
    });
  });
}

// As `rwne train` runs it, with the loader.
void whole_step(benchmark::State& runs, Bench& bench, const char* engine_name) {
  Config endless = bench.config;
  endless.train.epochs = INT32_MAX;
  endless.train.engine = engine_name;
  const auto engine = make_engine({bench.graph, endless, bench.schedule, bench.state, bench.alone});
  engine->step(endless.optimizer.lr);
  bench.measure(runs, [&](Batch& /*batch*/) { return seconds_of([&] { engine->step(endless.optimizer.lr); }); });
}

}  // namespace
}  // namespace rwne

int main(int argc, char** argv) {
  using namespace rwne;
  benchmark::Initialize(&argc, argv);
  if (argc < 3) return 2;
  Config config = std::string_view(argv[2]) == "defaults" ? Config() : preset_config(argv[2]);
  config.graph.path = argv[1];
  for (int i = 3; i < argc; ++i) config.set(argv[i]);
  Bench bench(config);
  const auto add = [&](const char* name, auto stage, auto... arguments) {
    benchmark::RegisterBenchmark(name, stage, std::ref(bench), arguments...)
        ->UseManualTime()
        ->Unit(benchmark::kMicrosecond);
  };
  add("walks", walks);
  add("grouping", grouping);
  add("forward", part_of_step, 0);
  add("backward_with_adam", part_of_step, 1);
  add("memory_limit", least_step);
  add("fused_step", whole_step, "fused");
  add("reference_step", whole_step, "reference");
  benchmark::RunSpecifiedBenchmarks();
}
