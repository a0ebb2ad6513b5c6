#include "rwne/train/settle.h"

#include <bit>

#include "rwne/config/options.h"

namespace rwne {

Config settle_choices(Config config, const Graph& graph, std::size_t ranks) {
  const std::size_t nodes = std::max<std::size_t>(graph.nodes(), 1);
  const double degree = static_cast<double>(graph.targets.size()) / static_cast<double>(nodes);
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
    if (is_choice && option.load(config) == "auto" && option.default_value != "auto")
      option.store(config, option.load(settled));
  }
  if (config.train.freeze) config.model.precision = settled.model.precision;
  return config;
}

}  // namespace rwne
