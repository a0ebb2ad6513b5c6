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

struct BatchSize {
  double roots, slots, pairs;
};

BatchSize largest_batch(const Config& config, std::size_t nodes) {
  const bool exact = config.objective() == Objective::kExact;
  const Schedule schedule(config, nodes);
  const auto roots = static_cast<double>(std::min(nodes, Schedule::most_roots(config)));
  const auto positives = static_cast<double>(exact ? nodes : config.walk_length());
  const auto negatives = static_cast<double>(exact ? nodes : config.negatives_per_group());
  const double groups = roots / static_cast<double>(schedule.group_size()) + 1;
  return {roots + groups * negatives, roots * (1 + positives) + groups * negatives, roots * (positives + negatives)};
}

double batch_bytes(const Config& config, std::size_t nodes, std::size_t ranks) {
  const BatchSize batch = largest_batch(config, nodes);
  double row_bytes = 0;
  for (const TableShape& shape : parameter_shapes(config, 0))
    row_bytes += shape.per_node ? 4.0 * static_cast<double>(shape.columns) : 0;
  const auto queued = static_cast<double>(Loader::depth_for(Loader::threads_among(config.thread_count())));
  const double lists = (queued + 2) * (24 * batch.slots + 4 * batch.pairs);
  const double ghost_rows =
      ranks > 1 ? 3 * std::min(batch.slots, static_cast<double>(nodes)) : 0;  // With their buffers.
  const double rows = ghost_rows + (config.uses_fused_engine() ? 2 * batch.roots : 10 * batch.slots);
  return (lists + rows * row_bytes) / static_cast<double>(ranks);
}

double state_bytes(const Config& config, std::size_t nodes, std::size_t ranks) {
  double bytes = 0;
  for (const TableShape& shape : state_shapes(config, (nodes + ranks - 1) / ranks)) {
    bytes += static_cast<double>(shape.rows) * static_cast<double>(shape.columns * bytes_of(shape.precision));
  }
  return bytes;
}

// Adds savings, least harmful first, until the run fits. Returns "" if it never does.
std::string settings_that_fit(const Graph& graph, Config config, std::size_t ranks, double limit) {
  std::vector<std::string> settings;
  const auto fits_with = [&](const std::string& setting) {
    const double before = estimate_memory(graph, config, ranks);
    config.set(setting);
    const double after = estimate_memory(graph, config, ranks);
    const std::string key = setting.substr(0, setting.find('='));
    if (after < before) {
      std::erase_if(settings, [&](const std::string& earlier) { return earlier.starts_with(key); });
      settings.push_back(setting);
    }
    return after <= limit;
  };
  bool fits = false;
  while (!fits && config.train.batch_size > 1 && batch_bytes(config, graph.nodes(), ranks) > limit / 4) {
    fits = fits_with(fmt::format("train.batch_size={}", config.train.batch_size / 2));
  }
  fits = fits || fits_with("optimizer.beta1=0") || fits_with("optimizer.second_moment=row");
  fits = fits || (config.device() == Device::kCpu && fits_with("model.precision=bfloat16"));
  if (!fits && config.loss.gamma > 0 && config.model.predictor_hidden.empty()) fits = fits_with("loss.lambda=0");
  while (!fits && config.model.dim > 8 && 2 * config.trained_dim() > static_cast<std::size_t>(config.model.dim))
    fits = fits_with(fmt::format("model.dim={}", config.model.dim / 2));
  return fits ? fmt::format("--set {}", fmt::join(settings, " --set ")) : "";
}

}  // namespace

double checkpoint_bytes(const Config& config, std::size_t nodes, std::size_t ranks) {
  const std::size_t own_nodes = (nodes + ranks - 1) / ranks;
  const double vectors =
      static_cast<double>(own_nodes * bytes_of(config.precision())) * static_cast<double>(config.model.dim);
  return state_bytes(config, nodes, ranks) + (has_finishing(config) ? vectors : 0);
}

double estimate_memory(const Graph& graph, const Config& given, std::size_t ranks) {
  const Config config = settle_choices(given, graph, ranks);
  const auto nodes = static_cast<double>(graph.nodes());
  double always = kProgramBytes + static_cast<double>(graph.bytes()) + state_bytes(config, graph.nodes(), ranks);
  if (config.node_order() == NodeOrder::kCommunity)
    always += static_cast<double>(graph.bytes() - graph.names.bytes()) + 4 * nodes;
  if (!config.train.init.empty()) always += static_cast<double>(graph.names.bytes()) + 16 * nodes;

  double in_steps = static_cast<double>(8 * graph.weights.size()) + batch_bytes(config, graph.nodes(), ranks);
  if (config.negatives.degree_power != 0) in_steps += 24 * nodes;  // The alias table, and what building it takes.
  if (config.objective() == Objective::kExact) in_steps += 4 * nodes * nodes;
  const bool smooths = has_finishing(config) || config.model.init_smoothing > 0;
  const auto columns =
      static_cast<double>(smoothing_columns(graph.nodes(), static_cast<std::size_t>(config.model.dim), ranks));
  const auto added = static_cast<double>(config.model.dim) - static_cast<double>(config.trained_dim());
  const auto entries = static_cast<double>(graph.features.matrix.values.size() +
                                           (config.output.spectral_dim > 0 ? graph.targets.size() : 0));
  always += 8 * static_cast<double>(graph.features.matrix.values.size());
  const double in_adding =
      added == 0 ? 0 : 16 * entries + nodes * (12 * (added + 8) + 4 * static_cast<double>(config.model.dim));
  return always + std::max({in_steps, in_adding, smooths ? 8 * nodes * columns : 0});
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

  const double limit =
      config.train.memory_limit_gb > 0 ? config.train.memory_limit_gb * 1e9 : static_cast<double>(memory_limit());
  const double needed = estimate_memory(graph, config, ranks);
  if (needed > limit) {
    const std::string settings = settings_that_fit(graph, config, ranks, limit);
    throw InputError(
        "training needs about {} of memory, but this process may use {}; {}", format_bytes(needed), format_bytes(limit),
        settings.empty() ? "use a larger machine, or shard the run over several" : "it would fit with " + settings);
  }
  constexpr double kMostSlots = 1e9;  // Slots and partial rows are numbered in 32 bits.
  if (largest_batch(config, graph.nodes()).slots > kMostSlots)
    throw InputError("a batch would hold over a billion pairs; lower train.batch_size");
}

}  // namespace rwne
