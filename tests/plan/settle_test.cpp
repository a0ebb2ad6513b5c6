#include "rwne/plan/settle.h"

#include "rwne/config/options.h"
#include "rwne/graph/builder.h"
#include "small_graphs.h"

namespace rwne {
namespace {

Config unwhitened(const char* preset) {
  Config config = preset_config(preset);
  config.output.whitening = 0;
  return config;
}

}  // namespace

// On PPI, of degree 20, an error of 0.01 costs a tenth of the F1.
TEST(Settle, OnlyASparseGraphIsSmoothedWithAnErrorThatCouldShow) {
  const auto error_at = [](NodeId degree) {
    GraphBuilder builder(false);
    for (NodeId node = 0; node < 100; ++node) builder.add_node(std::to_string(node));
    for (NodeId arc = 0; arc < 50 * degree; ++arc)
      builder.add_edge({arc % 100, (arc + 1 + arc / 100) % 100}, 1, Direction::kUnstated);
    return settle_choices(preset_config("fast"), builder.build()).output.smoothing_error;
  };
  EXPECT_DOUBLE_EQ(error_at(4), 0.01);
  EXPECT_LE(error_at(20), 1e-4);
}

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

TEST(Settle, WithoutWhiteningOnlyLongTrainingKeepsWalksAndSmoothingNearer) {
  const auto at = [](int epochs) {
    Config config = unwhitened("fast");
    config.train.epochs = epochs;
    config = settle_choices(config, ring_graph(50));
    return std::pair<double, int>(config.walk.alpha, config.output.smoothing);
  };
  for (const int epochs : {kFromGraph, 0, 11, 30}) EXPECT_EQ(at(epochs), std::pair(0.18, 11)) << epochs;
  EXPECT_EQ(at(55), std::pair(0.29, 7));  // Halfway on a logarithmic scale.
  for (const int epochs : {100, 1000}) EXPECT_EQ(at(epochs), std::pair(0.4, 4)) << epochs;
}

TEST(Settle, SmoothingCarriesAVectorEquallyFarAtAnySelfWeight) {
  const auto rounds = [](double self_weight) {
    Config config = preset_config("fast");
    config.output.self_weight = self_weight;
    return settle_choices(config, ring_graph(50)).output.smoothing;
  };
  EXPECT_EQ(std::tuple(rounds(0), rounds(0.5), rounds(0.75)), std::tuple(14, 28, 56));
  EXPECT_EQ(rounds(1), 100);
}

TEST(Settle, VeryWideVectorsAreNotWhitened) {
  const auto whitenings = [](int dim) {
    Config config = preset_config("fast");
    config.model.dim = dim;
    config = settle_choices(config, ring_graph(50));
    return std::pair(config.model.init_whitening, config.output.whitening);
  };
  EXPECT_EQ(whitenings(1024), std::pair(0.7, 0.22));
  EXPECT_EQ(whitenings(1025), std::pair(0.0, 0.0));
}

TEST(Settle, BestTrainsTwoSidesForTheirLinks) {
  const auto choices = [](const Config& preset, const Graph& graph) {
    const Config config = settle_choices(preset, graph);
    return std::tuple(config.walk.alpha, config.negatives.ratio, config.output.smoothing, config.trained_dim());
  };
  const Graph shop = shop_dataset(300).graph;
  EXPECT_EQ(choices(preset_config("best"), shop), std::tuple(1, 1.5, 2, 128U));
  EXPECT_EQ(choices(unwhitened("best"), shop), std::tuple(1, 3, 1, 128U));
  EXPECT_EQ(choices(preset_config("best"), ring_graph(50)), std::tuple(0.05, 1.3, 31, 112U));
  EXPECT_EQ(choices(unwhitened("best"), ring_graph(50)), std::tuple(0.4, 0.8, 4, 112U));
}

}  // namespace rwne
