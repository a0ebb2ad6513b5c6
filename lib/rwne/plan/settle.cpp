#include "rwne/plan/settle.h"

#include <bit>
#include <cmath>

#include "rwne/config/options.h"

namespace rwne {

namespace {

template <typename Number>
void settle(Number& setting, double value) {
  if (setting == kFromGraph)
    setting = static_cast<Number>(std::is_integral_v<Number> ? std::round(value) : std::round(value * 100) / 100);
}

// On a sparse graph, smoothing does most of the work and few epochs are needed. On a dense one it blurs everything,
// walks must stay near their root, and it takes more of them to see a node's neighbours.
void settle_by_density(Config& config, double degree) {
  const double density = std::clamp(std::log2(degree / 4) / 4, 0.0, 1.0);  // 0 at a mean degree of 4, and 1 at 64.
  const auto between = [&](double sparse, double dense) { return sparse + density * (dense - sparse); };
  const bool has_few_epochs = config.train.epochs == kFromGraph;  // Walks must then reach further.
  settle(config.walk.alpha, between(has_few_epochs ? 0.18 : 0.4, 0.7));
  settle(config.train.epochs, between(11, 22));
  settle(config.model.init_smoothing, between(10, 2));
  settle(config.output.smoothing, config.output.mix.empty() ? between(has_few_epochs ? 11 : 4, 2)
                                                            : static_cast<double>(config.output.mix.size() - 1));
  settle(config.negatives.ratio, 0.8);
  const auto dim = static_cast<double>(config.model.dim - config.features.dim);
  settle(config.output.role_dim, std::min(dim / 16, 16.0));
  settle(config.output.spectral_dim, std::min(dim * between(0.0625, 0.25), 256.0));
  settle(config.output.spectral_weight, between(0.4, 0.9));
}

// Recommending wants a node near its own neighbours and far from all others.
void settle_for_two_sides(Config& config) {
  if (config.negatives.ratio != kFromGraph) return;
  settle(config.walk.alpha, 1);
  settle(config.negatives.ratio, 3);
  settle(config.output.smoothing, 1);
  settle(config.output.spectral_dim, 0);
  settle(config.output.role_dim, 0);
}

}  // namespace

Config settle_choices(Config config, const Graph& graph, std::size_t ranks) {
  const std::size_t nodes = std::max<std::size_t>(graph.nodes(), 1);
  const double degree = static_cast<double>(graph.targets.size()) / static_cast<double>(nodes);
  const std::size_t feature_columns = graph.features.matrix.width;
  settle(config.features.dim, static_cast<double>(std::min<std::size_t>(
                                  {feature_columns, static_cast<std::size_t>(config.model.dim) / 2, 256})));
  if (graph.sides.exist()) settle_for_two_sides(config);
  settle_by_density(config, degree);
  if (config.train.batch_size == kFromGraph) {
    const std::size_t most = 4096 * (ranks > 1 ? 2 * ranks : 1);  // Ranks meet once a step, so theirs are larger.
    config.train.batch_size = static_cast<std::int64_t>(
        std::min<std::size_t>(std::clamp<std::size_t>(std::bit_floor(nodes / 4), 512, most), 1 << 24));
  }
  if (config.node_order() == NodeOrder::kAuto) {
    // A small graph stays in cache anyway, and a dense one has no neighbourhoods that a batch could hold.
    const bool pays = ranks > 1 || (nodes >= 8192 && (degree <= 40 || nodes >= 100'000));
    config.train.order = word_for(pays ? NodeOrder::kCommunity : NodeOrder::kFile);
  }
  // Rounding would change the vectors that are to stay.
  if (config.train.freeze) config.model.precision = word_for(Precision::kFloat32);
  return config;
}

Config with_choices_of(const Config& settled, Config config) {
  for (const Option& option : options()) {
    const bool is_choice = option.on_resume == OnResume::kFixed || option.key == "train.epochs";
    if (is_choice && option.load(config) == "auto") option.store(config, option.load(settled));
  }
  if (config.train.freeze) config.model.precision = settled.model.precision;
  return config;
}

}  // namespace rwne
