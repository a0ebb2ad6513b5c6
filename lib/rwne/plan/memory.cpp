#include "rwne/plan/memory.h"

#include <fmt/ranges.h>

#include "rwne/model/exact_pairs.h"
#include "rwne/plan/device.h"
#include "rwne/plan/settle.h"
#include "rwne/plan/tables.h"
#include "rwne/sampling/loader.h"
#include "rwne/sampling/schedule.h"
#include "rwne/support/error.h"
#include "rwne/support/machine.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr double kProgramBytes = 200e6;  // LibTorch and what it loads.
constexpr double kGigabyte = 1e9;
constexpr double kFloatBytes = sizeof(float);

template <typename Number>
double real(Number count) {
  return static_cast<double>(count);
}

struct BatchSize {
  double roots;
  double slots;  // One for each root, each hit and each shared negative.
  double pairs;
};

BatchSize largest_batch(const Config& config, std::size_t nodes) {
  const bool exact = config.objective() == Objective::kExact;
  const double roots = real(std::min(nodes, Schedule::most_roots(config)));
  const double positives = real(exact ? nodes : config.walk_length());
  const double negatives = real(exact ? nodes : config.negatives_per_group());
  const double groups = roots / real(Schedule(config, nodes).group_size()) + 1;
  const double shared_negatives = groups * negatives;
  const double crossings = roots * real(config.crossings_per_root());
  const double rivals = crossings > 0 ? real(config.relations.negatives) : 0;
  const double relation_slots = 2 * crossings + groups * rivals;
  const double scored = config.uses_fused_engine() ? 0 : crossings * rivals / 4;  // Such a pair takes fewer tensors.
  return {roots + shared_negatives + relation_slots, roots * (1 + positives) + shared_negatives + relation_slots,
          roots * (positives + negatives) + scored};
}

double bytes_per_node_row(const Config& config) {
  double bytes = 0;
  for (const TableShape& shape : parameter_shapes(config, 0)) {
    if (shape.per_node) bytes += kFloatBytes * real(shape.columns);
  }
  return bytes;
}

// What the reference engine's operators leave behind in one step.
double tensor_bytes(const Config& config, std::size_t nodes) {
  constexpr double kCopiesOfRow = 10;
  constexpr double kCopiesOfRoot = 4;
  constexpr double kBytesPerSlot = 200;  // Its indices, for each step that is queued.
  constexpr double kBytesPerPair = 100;
  const BatchSize batch = largest_batch(config, nodes);
  double root_bytes = bytes_per_node_row(config);
  for (const std::int64_t width : config.model.predictor_hidden) root_bytes += kFloatBytes * real(width);
  return kCopiesOfRow * std::min(batch.slots, real(nodes)) * bytes_per_node_row(config) +
         kCopiesOfRoot * batch.roots * root_bytes + kBytesPerSlot * batch.slots + kBytesPerPair * batch.pairs;
}

double batch_bytes(const Config& config, std::size_t nodes, std::size_t ranks) {
  constexpr double kBatchesInUse = 2;       // The step's and the next, besides those in the loader's queue.
  constexpr double kListBytesPerSlot = 24;  // Its node, its row, and its place among that row's slots.
  constexpr double kCopiesOfGhostRow = 3;   // The row, and the buffers that bring it and take its gradient.
  constexpr double kFusedRowsPerRoot = 2;   // What forward() saves for backward().
  const BatchSize batch = largest_batch(config, nodes);
  const double batches = real(Loader::depth_for(Loader::threads_for(config))) + kBatchesInUse;
  const double list_bytes = batches * (kListBytesPerSlot * batch.slots + kFloatBytes * batch.pairs);

  const double ghost_rows = ranks > 1 ? kCopiesOfGhostRow * std::min(batch.slots, real(nodes)) : 0;
  const double saved_rows = config.uses_fused_engine() ? kFusedRowsPerRoot * batch.roots : 0;
  const bool has_tensors = !config.uses_fused_engine() && config.device() == Device::kCpu;
  return (list_bytes + (ghost_rows + saved_rows) * bytes_per_node_row(config)) / real(ranks) +
         (has_tensors ? tensor_bytes(config, nodes) : 0);
}

std::size_t largest_share(std::size_t nodes, std::size_t ranks) { return (nodes + ranks - 1) / ranks; }

double state_bytes(const Config& config, std::size_t nodes, std::size_t ranks) {
  double bytes = 0;
  for (const TableShape& shape : state_shapes(config, largest_share(nodes, ranks)))
    bytes += real(shape.rows) * real(shape.columns * bytes_of(shape.precision));
  return bytes;
}

constexpr double kSparseEntryBytes = sizeof(std::uint32_t) + sizeof(float);  // Its column and its value.

double whole_graph_bytes(const Graph& graph) {
  return real(graph.bytes()) + kSparseEntryBytes * real(graph.features.matrix.values.size());
}

// What stays in memory from the start of training to its end. A rank maps the arcs, and needs its own.
double lasting_bytes(const Graph& graph, const Config& config, std::size_t ranks) {
  constexpr double kWarmStartBytesPerNode = 16;  // Its old row, and the note of where that goes.
  const double nodes = real(graph.nodes());
  const double arc_bytes = real(graph.bytes() - graph.names.bytes() - std::span(graph.history).size_bytes() -
                                std::span(graph.order).size_bytes());
  double bytes = kProgramBytes + state_bytes(config, graph.nodes(), ranks);
  if (!config.train.init.empty()) bytes += real(graph.names.bytes()) + kWarmStartBytesPerNode * nodes;
  const double ordered_bytes = arc_bytes + sizeof(NodeId) * nodes;
  // Each arc's time, its weight by age, and that weight's place in the walker's table.
  constexpr double kTimedArcBytes = 20;
  if (ranks == 1 && !graph.history.empty()) bytes += kTimedArcBytes * real(graph.targets.size());
  // The arcs both ways, with their weights and the walker's table, and the steps of the facts.
  constexpr double kBothWaysBytes = 32;
  if (graph.directed && config.walk.both_ways == true) bytes += kBothWaysBytes * real(graph.targets.size() / ranks);
  if (config.trains_relations()) bytes += 2 * sizeof(Step) * real(std::max(graph.facts.size(), graph.edges()) / ranks);
  return bytes + ordered_bytes / real(ranks);
}

double stepping_bytes(const Graph& graph, const Config& config, std::size_t ranks) {
  constexpr double kAliasBytes = 8;           // Of an entry in a table for drawing by weight.
  constexpr double kAliasBuildingBytes = 16;  // What making that entry takes.
  const double nodes = real(graph.nodes());
  double table_bytes = kAliasBytes * real(graph.weights.size());
  if (config.negatives.degree_power != 0 || !graph.lone.empty())
    table_bytes += (kAliasBytes + kAliasBuildingBytes) * nodes;
  const double proximity_bytes = config.objective() == Objective::kExact ? kFloatBytes * nodes * nodes : 0;
  return table_bytes / real(ranks) + batch_bytes(config, graph.nodes(), ranks) + proximity_bytes;
}

bool smooths(const Config& config) { return has_finishing(config) || config.model.init_smoothing != 0; }

// Beside the table, where LibTorch smooths it.
double torch_smoothing_bytes(const Graph& graph, const Config& config) {
  constexpr double kCopies = 4;     // As it was, before a round, after it, and with the frozen rows.
  constexpr double kArcBytes = 24;  // Its target in 32 bits and in 64, its weight, and the note of its node.
  constexpr double kNodeBytes = 40;
  const double columns = real(smoothing_columns(graph.nodes(), static_cast<std::size_t>(config.model.dim)));
  return (kCopies * kFloatBytes * columns + kNodeBytes) * real(graph.nodes()) + kArcBytes * real(graph.targets.size());
}

double smoothing_bytes(const Graph& graph, const Config& config, std::size_t ranks) {
  constexpr double kCopies = 2;  // Before a round and after it; of a border row, as it leaves and arrives.
  constexpr double kBorderListBytes = 16;
  constexpr double kLeavingShare = 0.15;  // Of a rank's arcs. It is not known before the graph is ordered.
  if (!smooths(config) || config.device() != Device::kCpu) return 0;
  if (!config.uses_fused_engine() && ranks == 1) return torch_smoothing_bytes(graph, config);
  const double columns = real(smoothing_columns(graph.nodes(), static_cast<std::size_t>(config.model.dim), ranks));
  const double own = real(largest_share(graph.nodes(), ranks));
  const double border = std::min(real(graph.nodes()) - own, kLeavingShare * real(graph.targets.size()) / real(ranks));
  return kCopies * kFloatBytes * columns * (own + border) + kBorderListBytes * border;
}

double whitening_bytes(const Graph& graph, const Config& config) {
  constexpr double kSquares = 24;  // The scatter, its partial sums, and the eigensolver's copies.
  if (config.output.whitening == 0 && config.model.init_whitening == 0) return 0;
  const double columns = real(config.trained_dim());
  const double sampled = real(std::min(graph.nodes(), 2 * least_whitening_sample(config.trained_dim())));
  return kFloatBytes * sampled * columns + kSquares * sizeof(double) * columns * columns;
}

double added_columns_bytes(const Graph& graph, const Config& config) {
  constexpr double kSparseCopies = 2;  // The matrix and its transpose.
  constexpr double kDenseCopies = 3;   // The projection's two factors and its result.
  const double added = real(config.model.dim) - real(config.trained_dim());
  if (added == 0) return 0;
  const std::size_t arcs = config.output.spectral_dim > 0 ? graph.targets.size() : 0;
  const double entries = real(graph.features.matrix.values.size() + arcs);
  const double floats_per_node = kDenseCopies * (added + kSpareProjectedColumns) + real(config.model.dim);
  return kSparseCopies * kSparseEntryBytes * entries + kFloatBytes * floats_per_node * real(graph.nodes());
}

double lone_node_bytes(const Graph& graph, const Config& config) {
  constexpr double kSparseCopies = 3;  // The scaled features, the examples among them, and their transpose.
  constexpr double kMapCopies = 4;     // The map, and what its solver keeps.
  if (graph.lone.empty()) return 0;
  const SparseRows& features = graph.features.matrix;
  const double rows = real(graph.nodes()) + kMapCopies * real(features.width);
  return kSparseCopies * kSparseEntryBytes * real(features.values.size()) + kFloatBytes * rows * real(config.model.dim);
}

// Adds savings, least harmful first, until the run fits. Returns "" if it never does.
std::string settings_that_fit(Config config, double limit, const std::function<double(const Config&)>& estimate) {
  std::vector<std::string> settings;
  const auto fits_with = [&](const std::string& setting) {
    const double before = estimate(config);
    config.set(setting);
    const double after = estimate(config);
    const std::string key = setting.substr(0, setting.find('='));
    if (after < before) {
      std::erase_if(settings, [&](const std::string& earlier) { return earlier.starts_with(key); });
      settings.push_back(setting);
    }
    return after <= limit;
  };
  constexpr double kMostBatchShare = 0.25;  // Of the limit. Below it, a smaller batch saves little.
  constexpr std::int64_t kLeastUsefulDim = 8;
  const auto batch_is_large = [&] {
    Config least = config;
    least.train.batch_size = 1;
    return config.train.batch_size > 1 && estimate(config) - estimate(least) > kMostBatchShare * limit;
  };
  const auto dim_can_halve = [&] {
    return config.model.dim > kLeastUsefulDim && 2 * config.trained_dim() > static_cast<std::size_t>(config.model.dim);
  };
  const bool predictor_can_go = config.loss.gamma > 0 && config.model.predictor_hidden.empty();

  bool fits = false;
  while (!fits && batch_is_large()) fits = fits_with(fmt::format("train.batch_size={}", config.train.batch_size / 2));
  if (!fits) fits = fits_with("optimizer.beta1=0");
  if (!fits) fits = fits_with("optimizer.second_moment=row");
  if (!fits) fits = fits_with("model.precision=bfloat16");
  if (!fits && predictor_can_go) fits = fits_with("loss.lambda=0");
  while (!fits && dim_can_halve()) fits = fits_with(fmt::format("model.dim={}", config.model.dim / 2));
  return fits ? fmt::format("--set {}", fmt::join(settings, " --set ")) : "";
}

}  // namespace

double checkpoint_bytes(const Config& config, std::size_t nodes, std::size_t ranks) {
  const double vector_bytes = real(config.model.dim) * real(bytes_of(config.precision()));
  const double final_table = has_finishing(config) ? real(largest_share(nodes, ranks)) * vector_bytes : 0;
  return state_bytes(config, nodes, ranks) + final_table;
}

double estimate_memory(const Graph& graph, const Config& given, std::size_t ranks) {
  const Config config = settle_choices(given, graph, ranks);
  double on_whole_graph = std::max(added_columns_bytes(graph, config), lone_node_bytes(graph, config));
  if (on_whole_graph > 0 || !config.train.init.empty()) on_whole_graph += whole_graph_bytes(graph);
  const double largest_phase = std::max({stepping_bytes(graph, config, ranks), smoothing_bytes(graph, config, ranks),
                                         whitening_bytes(graph, config), on_whole_graph});
  return lasting_bytes(graph, config, ranks) + largest_phase;
}

double estimate_gpu_memory(const Graph& graph, const Config& given) {
  constexpr double kRuntimeBytes = 500e6;  // CUDA's kernels, which load as they are used, and the work space of cuBLAS.
  const Config config = settle_choices(given, graph);
  const double table_bytes = real(graph.nodes()) * real(config.trained_dim() * bytes_of(config.precision()));
  return kRuntimeBytes + std::max(state_bytes(config, graph.nodes(), 1) + tensor_bytes(config, graph.nodes()),
                                  smooths(config) ? table_bytes + torch_smoothing_bytes(graph, config) : 0);
}

void require_fit_on_gpu(const Graph& graph, const Config& config, double free_bytes) {
  const auto estimate = [&](const Config& tried) { return estimate_gpu_memory(graph, tried); };
  if (estimate(config) <= free_bytes) return;
  const std::string settings = settings_that_fit(config, free_bytes, estimate);
  throw InputError("training needs about {} of the GPU's memory, but {} are free; {}", format_bytes(estimate(config)),
                   format_bytes(free_bytes),
                   settings.empty() ? "use a larger GPU, or set train.device=cpu" : "it would fit with " + settings);
}

double allowed_memory_gb(const Config& config) {
  return config.train.memory_limit_gb > 0 ? config.train.memory_limit_gb : real(memory_limit()) / kGigabyte;
}

void require_trainable(const Graph& graph, const Config& config, std::size_t ranks) {
  config.validate();
  require_device(config);
  if (config.features.dim > 0 && !graph.features.exist()) {
    throw InputError("features.dim is {}, but there are no features; give --features FILE", config.features.dim);
  }
  if (graph.edges() == 0) throw InputError("the graph has no edges; add at least one between two nodes");
  if (graph.nodes() < ranks) throw InputError("{} ranks cannot share {} nodes; use fewer", ranks, graph.nodes());
  if (ranks > 1 && config.device() != Device::kCpu)
    throw InputError("a sharded run trains on the CPU; set train.device=cpu");
  if (config.objective() == Objective::kExact) ExactPairs::require_small(graph.nodes());

  const double limit = allowed_memory_gb(config) * kGigabyte;
  const auto estimate = [&](const Config& tried) { return estimate_memory(graph, tried, ranks); };
  const double needed = estimate(config);
  if (needed > limit) {
    const std::string settings = settings_that_fit(config, limit, estimate);
    throw InputError(
        "training needs about {} of memory, but this process may use {}; {}", format_bytes(needed), format_bytes(limit),
        settings.empty() ? "use a larger machine, or shard the run over several" : "it would fit with " + settings);
  }
  constexpr double kMostSlots = 1e9;  // Slots and partial rows are numbered in 32 bits.
  if (largest_batch(config, graph.nodes()).slots > kMostSlots)
    throw InputError("a batch would hold over a billion pairs; lower train.batch_size");
  if (config.device() != Device::kCpu) require_fit_on_gpu(graph, config, free_gpu_bytes());
  load_plugin(Plugin::kTorch);  // Before a run appears, and before its time counts.
}

}  // namespace rwne
