#include "rwne/plan/settle.h"

#include "query/small_graphs.h"
#include "rwne/config/options.h"

namespace rwne {

TEST(Settle, WritingDownWhatAnAutoBecameChangesNothingElse) {
  for (const Graph& graph : {ring_graph(50), shop_dataset(300).graph}) {
    for (const char* preset : {"fast", "best"}) {
      const Config settled = settle_choices(preset_config(preset), graph);
      for (const Option& option : options()) {
        Config config = preset_config(preset);
        option.store(config, option.load(settled));
        EXPECT_EQ(config_to_json(settle_choices(config, graph)), config_to_json(settled)) << preset << option.key;
      }
    }
  }
}

TEST(Settle, OnlyLongTrainingKeepsWalksAndSmoothingNearer) {
  const auto at = [](int epochs) {
    Config config = preset_config("fast");
    config.train.epochs = epochs;
    config = settle_choices(config, ring_graph(50));
    return std::pair<double, int>(config.walk.alpha, config.output.smoothing);
  };
  for (const int epochs : {kFromGraph, 0, 11, 30}) EXPECT_EQ(at(epochs), std::pair(0.18, 11)) << epochs;
  EXPECT_EQ(at(55), std::pair(0.29, 7));  // Halfway on a logarithmic scale.
  for (const int epochs : {100, 1000}) EXPECT_EQ(at(epochs), std::pair(0.4, 4)) << epochs;
}

TEST(Settle, BestTrainsTwoSidesForTheirLinks) {
  const Config shop = settle_choices(preset_config("best"), shop_dataset(300).graph);
  EXPECT_EQ(std::tuple(shop.walk.alpha, shop.negatives.ratio, shop.output.smoothing), std::tuple(1, 3, 1));
  EXPECT_EQ(shop.trained_dim(), 128);
  const Config ring = settle_choices(preset_config("best"), ring_graph(50));
  EXPECT_EQ(std::tuple(ring.walk.alpha, ring.negatives.ratio, ring.output.smoothing), std::tuple(0.4, 0.8, 3));
  EXPECT_EQ(std::pair(ring.output.role_dim, ring.output.spectral_dim), std::pair(8L, 8L));
}

}  // namespace rwne
