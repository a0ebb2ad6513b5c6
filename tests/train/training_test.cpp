#include "rwne/finish/projection.h"
#include "rwne/plan/memory.h"
#include "rwne/support/borrowed.h"
#include "rwne/support/text.h"
#include "train/small_runs.h"

namespace rwne {

class EveryOption : public testing::TestWithParam<Settings> {};

TEST_P(EveryOption, GivesTheSameBytesAtAnyThreadCountAndAfterAResume) {
  const Dataset dataset = ring_dataset(400);
  Config config = small_config(GetParam());
  config.train.threads = 1;
  const std::vector<float> expected = values_of(train(dataset.graph, config));
  for (const int threads : {2, 5, 9}) {
    config.train.threads = threads;
    EXPECT_TRUE(values_of(train(dataset.graph, config)) == expected) << threads << " threads";
  }

  const Scratch scratch;
  Peers alone;
  int steps = 0;
  const Hooks stopping{nullptr, nullptr, [&] { return ++steps % 5 == 0; }};  // Within an epoch.
  EXPECT_FALSE(start_run(borrowed(dataset), config, scratch / "run", alone, stopping).position.finished);
  RunFolder run(scratch / "run");
  config.train.threads = 2;
  while (!resume_run(run, borrowed(dataset), config, alone, stopping).position.finished) {
  }
  EXPECT_TRUE(values_of(load_vectors(scratch / "run")) == expected);

  config.train.seed = 2;
  EXPECT_FALSE(values_of(train(dataset.graph, config)) == expected);
  EXPECT_EQ(values_of(train(dataset.graph, small_config({}))) == expected, GetParam().empty())
      << "the option must matter";
}

INSTANTIATE_TEST_SUITE_P(
    Training, EveryOption,
    testing::Values(Settings{}, Settings{"walk.type=uniform"}, Settings{"walk.type=dropout", "walk.beta=[0.5,0.3,0.2]"},
                    Settings{"walk.type=node2vec", "walk.p=4", "walk.q=0.5"},
                    Settings{"negatives.ratio=2.5", "negatives.count=7"}, Settings{"negatives.degree_power=0.75"},
                    Settings{"loss.gamma=0"}, Settings{"loss.lambda=0"}, Settings{"loss.objective=exact"},
                    Settings{"model.predictor_hidden=[9,5]"}, Settings{"train.engine=reference"},
                    Settings{"train.engine=reference", "model.dim=200", "model.precision=bfloat16", "optimizer.beta1=0",
                             "optimizer.second_moment=row", "train.order=community", "model.init_smoothing=2",
                             "output.smoothing=2", "output.whitening=0.5"},
                    Settings{"optimizer.beta1=0", "optimizer.second_moment=row"}, Settings{"optimizer.schedule=linear"},
                    Settings{"model.init_smoothing=2"}, Settings{"output.smoothing=2", "output.length=3"},
                    Settings{"model.init_smoothing=2", "model.init_whitening=0.7"}, Settings{"output.whitening=0.5"},
                    Settings{"model.dim=3", "output.smoothing=3", "output.near_weight=1", "output.whitening=1"},
                    Settings{"train.order=community"}, Settings{"model.precision=bfloat16"},
                    Settings{"model.precision=bfloat16", "train.order=community", "output.smoothing=2",
                             "output.mix=[1,2,1]", "output.whitening=0.5", "output.role_dim=2",
                             "output.spectral_dim=3"}));

TEST(Training, AMixIsTheWeightedMeanOfTheRounds) {
  const Graph graph = ring_graph(10);
  const auto after = [&](const Settings& settings) { return values_of(train(graph, small_config(settings))); };
  const std::array rounds{after({}), after({"output.smoothing=1"}), after({"output.smoothing=2"})};
  const std::vector<float> mixed = after({"output.smoothing=2", "output.mix=[1,2,5]"});
  for (std::size_t i = 0; i < mixed.size(); ++i)
    EXPECT_NEAR(mixed[i], (rounds[0][i] + 2 * rounds[1][i] + 5 * rounds[2][i]) / 8, 1e-6);
}

TEST(Projection, FindsTheSingularVectorsOfAWorkedMatrix) {
  // The rows (3, 0), (4, 0) and (0, 2) have the singular values 5 and 2, and no third.
  ThreadPool pool(1);
  const Matrix found =
      top_singular_vectors({{0, 1, 2, 3}, {0, 0, 1}, {3, 4, 2}, 2}, 3, 1, Random(1, Stream::kProjection), pool);
  std::vector<float> sizes(found[0], found[3]);
  for (float& size : sizes) size = std::abs(size);
  EXPECT_THAT(sizes, Pointwise(testing::FloatNear(1e-3), {3, 0, 0, 4, 0, 0, 0, 2, 0}));
}

TEST(Training, SmoothingAveragesAllColumnsOfTheTrainedVectors) {
  const Graph graph = ring_graph(10);
  const Vectors plain = train(graph, small_config({"model.dim=70"}));
  const Vectors smooth = train(graph, small_config({"model.dim=70", "output.smoothing=1", "output.self_weight=0.2"}));
  for (std::size_t i = 0; i < 70; ++i)
    EXPECT_NEAR(smooth.values[4][i], 0.2 * plain.values[4][i] + 0.4 * (plain.values[3][i] + plain.values[5][i]), 1e-6);
}

TEST(Training, ALossThatIsNotFiniteLeavesTheLastGoodCheckpoint) {
  const Scratch scratch;
  Peers alone;
  const Config config = small_config({"optimizer.lr=1e30", "checkpoint.every_seconds=0"});
  EXPECT_THAT(message_of<Error>([&] { start_run(borrowed(ring_dataset(100)), config, scratch / "run", alone, {}); }),
              HasSubstr("no longer finite"));
  EXPECT_THAT(values_of(load_vectors(scratch / "run")),
              testing::Each(testing::Truly([](float value) { return std::isfinite(value); })));
}

TEST(Memory, LeanSettingsStoreLessAndARefusalNamesThem) {
  EXPECT_EQ(checkpoint_bytes({}, 1), 2 * (3 * 512 + 12));
  EXPECT_EQ(checkpoint_bytes(config_with({"optimizer.beta1=0", "optimizer.second_moment=row"}), 1), 2 * (512 + 12));
  EXPECT_EQ(checkpoint_bytes(config_with({"loss.lambda=0"}), 1), 3 * 512 + 12);
  const Graph graph = ring_graph(100'000);
  EXPECT_THAT(message_of([&] { require_trainable(graph, config_with({"train.memory_limit_gb=0.4"})); }),
              AllOf(HasSubstr("may use 400 MB"),
                    testing::EndsWith("--set optimizer.beta1=0 --set optimizer.second_moment=row")));
}

TEST(Memory, ARefusalForTheGpuNamesSettingsThatFitIt) {
  const Graph graph = ring_graph(1'000'000);
  const Config config = config_with({"train.device=cuda"});
  const double tables = checkpoint_bytes(config, graph.nodes());
  EXPECT_GT(estimate_gpu_memory(graph, config), tables);
  require_fit_on_gpu(graph, config, 2 * tables);
  const std::string refusal = message_of([&] { require_fit_on_gpu(graph, config, 1.7e9); });
  EXPECT_THAT(refusal,
              AllOf(HasSubstr("of the GPU's memory, but 1.7 GB are free"), HasSubstr("model.precision=bfloat16")));
  Config advised = config;
  for (const std::string_view word : split(refusal, ' ')) {
    if (has(word, "=")) advised.set(std::string(word));
  }
  require_fit_on_gpu(graph, advised, 1.7e9);
  EXPECT_THAT(message_of([&] { require_fit_on_gpu(graph, config, 1e8); }), HasSubstr("use a larger GPU"));
}

}  // namespace rwne
