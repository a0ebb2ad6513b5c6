#include "rwne/run/train_order.h"

#include <bit>

#include "rwne/run/random_start.h"
#include "rwne/train/loop.h"

namespace rwne {

Config config_for_order(const Config& run, const Sequences& sequences) {
  constexpr double kWalks = 1.5e6;
  const auto rows = static_cast<double>(sequences.rows.size());
  Config config;
  config.train.seed = run.train.seed;
  config.train.threads = run.train.threads;
  config.train.device = word_for(Device::kCpu);
  config.train.order = word_for(NodeOrder::kFile);
  config.train.epochs = static_cast<std::int64_t>(std::clamp(std::round(kWalks / rows), 2.0, 30.0));
  config.train.batch_size = std::clamp<std::int64_t>(std::bit_floor(sequences.rows.size() / 16), 64, 4096);
  config.model.dim = 128;
  config.model.init_length = 0.05;
  config.loss.gamma = 0;
  config.negatives.shared_by = 256;
  config.relations = {.weight = 1, .count = 1, .steps = 1, .negatives = 256, .decay = 0.05};
  config.relations.negatives =
      std::min<std::int64_t>(config.relations.negatives, std::bit_ceil(sequences.items.size()));
  config.optimizer = {.lr = 0.02,
                      .beta1 = 0,
                      .beta2 = config.optimizer.beta2,
                      .second_moment = word_for(SecondMoment::kRow),
                      .schedule = word_for(RateSchedule::kLinear)};
  return config;
}

OrderModel train_order(const Sequences& sequences, const Names& names, const Config& config, const Hooks& hooks) {
  OrderModel model;
  if (sequences.rows.empty()) return model;
  Graph items;
  for (const NodeId node : sequences.items) items.add_node(names[node], std::nullopt);
  WalkedGraph walked(items);
  walked.sequences = &sequences;
  Hooks training;
  training.progress = [&](const Progress& progress) {
    hooks.show("learning the order", progress.step, progress.steps);
  };
  Peers alone;
  State state(config, items.nodes(), alone.rank());
  start_at_random(items, config, state, alone);
  Loop loop(walked, config, state, alone, training);
  while (loop.has_step()) loop.step();
  loop.finish();
  const auto table = [&](const std::string& name) { return Matrix::copy_of(state.find(name)); };
  model.predictor = Predictor::of(table(kEmbedding), table(kPredictor), table(kOperators));
  model.items = std::move(items.names);
  return model;
}

}  // namespace rwne
