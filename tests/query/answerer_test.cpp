#include <thread>

#include "rwne/evaluate/evaluate.h"
#include "rwne/store/metrics.h"
#include "rwne/store/run_input.h"
#include "small_graphs.h"

namespace rwne {

namespace fs = std::filesystem;

// The recommendations and neighbours of every node.
std::vector<Pairs> all_answers(const Answerer& answerer, const Hooks& hooks = {}) {
  const std::vector<NodeId> nodes = all_rows(answerer.vectors().names.size());
  std::vector<Pairs> lists;
  answerer.recommend(nodes, {}, append_to(lists), hooks);
  answerer.similar(nodes, {}, append_to(lists), hooks);
  return lists;
}

void train_run(const Dataset& dataset, const Settings& settings, const fs::path& folder) {
  Peers alone;
  Config config = small_config(settings);
  config.graph.path = "-";
  config.ranking.fit_at_end = false;
  start_run(borrowed(dataset), config, folder, alone, {});
}

Position resume_to(int epochs, const fs::path& folder, const Hooks& hooks = {}) {
  Peers alone;
  RunFolder run(folder);
  Config config = run.config();
  config.train.epochs = epochs;
  return resume_run(run, borrowed(dataset_to_resume(run, config, {})), config, alone, hooks).position;
}

void flip_first_byte(const fs::path& path) {
  std::string bytes = content_of(path);
  bytes[0] ^= 1;
  write_file(path, bytes);
}

class EveryGraph : public testing::TestWithParam<Settings> {};

TEST_P(EveryGraph, AStoredRunAnswersAsTheOneInMemoryEvenOnceItsFolderIsGone) {
  const Scratch scratch;
  const Dataset dataset = shop_dataset(200, GetParam());
  train_run(dataset, GetParam(), scratch / "run");
  const Answerer stored(scratch / "run");
  fs::remove_all(scratch / "run");
  EXPECT_TRUE(all_answers(stored) == all_answers(Answerer::train(dataset, small_config(GetParam()))));
  EXPECT_FALSE(fs::exists(scratch / "run"));
}

INSTANTIATE_TEST_SUITE_P(
    Answerer, EveryGraph,
    testing::Values(Settings{}, Settings{"graph.holdout=0.2"}, Settings{"graph.directed=true", "graph.sides=false"},
                    Settings{"model.precision=bfloat16", "train.order=community", "output.smoothing=1"}));

TEST(Answerer, HeldOutEdgesAreKnownAgainWithTheirWeights) {
  const Answerer answerer = Answerer::train(shop_dataset(200, {"graph.holdout=0.3"}), small_config({}));
  const Graph whole = shop_dataset(200).graph;
  EXPECT_TRUE(all_answers(answerer) == all_answers(answerer.with_graph(borrowed(whole))));
}

TEST(Answerer, ThreadsThatAskAtOnceGetTheSameAnswersFromOneFitting) {
  const Scratch scratch;
  train_run(shop_dataset(200), {}, scratch / "run");
  const Answerer answerer(scratch / "run");
  std::atomic<int> fittings = 0;
  Hooks hooks;
  hooks.warning = [&](const std::string& warning) { fittings += warning.starts_with("fitting") ? 1 : 0; };
  std::vector<std::vector<Pairs>> answers(6);
  {
    std::vector<std::jthread> threads;
    threads.reserve(answers.size());
    for (auto& own : answers) threads.emplace_back([&] { own = all_answers(answerer, hooks); });
  }
  EXPECT_TRUE(answers == std::vector(6, all_answers(Answerer(scratch / "run"), hooks)));
  EXPECT_EQ(fittings, 1);
  EXPECT_NE(answerer.ranking().weights, kUsualWeights);
}

TEST(Answerer, RecommendsByTheFittedWeightsAndFitsAgainAfterMoreEpochs) {
  const Scratch scratch;
  const Dataset dataset = shop_dataset(200);
  train_run(dataset, {}, scratch / "run");
  for (const int epochs : {4, 9}) {
    resume_to(epochs, scratch / "run");
    const Signals weights = fit_ranking(dataset.graph, small_config({fmt::format("train.epochs={}", epochs)}));
    std::vector<Pairs> expected;
    recommend(dataset.graph, load_vectors(scratch / "run"), all_rows(1), {10, weights}, append_to(expected));
    EXPECT_EQ(pairs_of(Answerer(scratch / "run").recommend("c0")), expected[0]) << epochs;
  }
}

TEST(Answerer, TheReasonForTheUsualWeightsIsGivenAtEachOpening) {
  const Scratch scratch;
  train_run(shop_dataset(20), {}, scratch / "run");
  for (int opening = 0; opening < 2; ++opening) {
    Listener listener;
    Answerer(scratch / "run").recommend("c0", {}, listener.hooks);
    EXPECT_THAT(listener.heard, HasSubstr("fitting takes 500"));
  }
}

TEST(Answerer, AMachineThatCannotFitTheRankingLeavesItToOneThatCan) {
  const Scratch scratch;
  train_run(shop_dataset(200), {}, scratch / "run");
  RunFolder run(scratch / "run");
  Config config = run.config();
  for (const double gigabytes : {0.01, 0.0}) {
    config.train.memory_limit_gb = gigabytes;
    run.save_config(config, {});
    EXPECT_EQ(Answerer(run.path()).ranking().weights == kUsualWeights, gigabytes > 0);
  }
}

TEST(Answerer, KeptScoresServeOnlyForTheSameWeights) {
  const Scratch scratch;
  const Dataset dataset = shop_dataset(200, {"graph.holdout=0.2"});
  train_run(dataset, {"graph.holdout=0.2"}, scratch / "run");
  const Answerer answerer(scratch / "run");
  Signals upside_down{};
  upside_down[kLogThreeSteps] = -1;
  EXPECT_GT(evaluate(answerer, dataset, {})["recall_at_20"], 0.9);
  EXPECT_LT(evaluate(answerer.with_weights([&] { return upside_down; }), dataset, {})["recall_at_20"], 0.1);
}

TEST(Answerer, StoredVectorsCountOnlyWhileTheyAreWholeAndOfTheNewestCheckpoint) {
  const Scratch scratch;
  const fs::path run = scratch / "run";
  train_run(shop_dataset(20), {}, run);
  const std::vector<float> after_four = values_of(load_vectors(run));
  EXPECT_FALSE(resume_to(9, run, {nullptr, nullptr, [] { return true; }}).finished);
  EXPECT_NE(values_of(load_vectors(run)), after_four);
  EXPECT_EQ(values_of(Answerer(run).vectors()), values_of(load_vectors(run)));

  resume_to(9, run);
  const std::vector<float> after_nine = values_of(load_vectors(run));
  flip_first_byte(run / "vectors.map");
  Listener listener;
  EXPECT_EQ(values_of(Answerer(run, listener.hooks).vectors()), after_nine);
  EXPECT_THAT(listener.heard, HasSubstr("vectors.map is damaged"));

  resume_to(9, run);
  remove_checkpoints(run);
  EXPECT_EQ(values_of(Answerer(run).vectors()), after_nine);
  EXPECT_EQ(values_of(load_vectors(run)), after_nine);
}

TEST(Answerer, ADamagedOrForeignGraphIsRefusedUntilResumingWritesItAgain) {
  const Scratch scratch;
  Config config = small_config({"ranking.fit_at_end=false"});
  write_file(config.graph.path = scratch / "shop.csv", "customer,product\nana,tent\nben,tent\nben,lamp\n");
  Peers alone;
  start_run(borrowed(load_dataset(config)), config, scratch / "run", alone, {});
  train_run(shop_dataset(21), {}, scratch / "other");
  const std::vector<Pairs> expected = all_answers(Answerer(scratch / "run"));
  const auto refusal = [&] { return message_of([&] { all_answers(Answerer(scratch / "run")); }); };
  flip_first_byte(scratch / "run/graph.map");
  EXPECT_THAT(refusal(), HasSubstr("graph.map is damaged"));
  resume_to(4, scratch / "run");
  EXPECT_TRUE(all_answers(Answerer(scratch / "run")) == expected);
  fs::copy_file(scratch / "other/graph.map", scratch / "run/graph.map", fs::copy_options::overwrite_existing);
  EXPECT_THAT(refusal(), HasSubstr("another run"));
}

TEST(Answerer, AGraphThatWasBuiltInMemoryIsSavedAndResumes) {
  const Scratch scratch;
  Answerer::train(ring_dataset(30), small_config({})).save(scratch / "run");
  resume_to(7, scratch / "run");
  EXPECT_EQ(values_of(load_vectors(scratch / "run")),
            values_of(train(ring_graph(30), small_config({"train.epochs=7"}))));
}

TEST(Answerer, ASavedRunGoesOnAsOneThatWasTrainedInItsFolder) {
  const Scratch scratch;
  const Settings settings{"model.precision=bfloat16", "train.order=community", "output.smoothing=1",
                          "output.role_dim=2"};
  train_run(shop_dataset(200), settings, scratch / "trained");
  Config config = small_config(settings);
  config.graph.path = "-";
  const Answerer answerer = Answerer::train(shop_dataset(200), config);
  answerer.save(scratch / "first");
  answerer.save(scratch / "saved");
  EXPECT_THAT(message_of([&] { answerer.save(scratch / "saved"); }), HasSubstr("already exists"));

  Listener listener;
  const Answerer opened(scratch / "saved");
  EXPECT_TRUE(all_answers(opened, listener.hooks) == all_answers(answerer));
  EXPECT_EQ(listener.heard, "") << "the ranking was saved too";
  opened.save(scratch / "copy");
  for (const char* run : {"trained", "saved", "copy"}) {
    resume_to(7, scratch / run);
    EXPECT_EQ(values_of(load_vectors(scratch / run)), values_of(load_vectors(scratch / "trained"))) << run;
    EXPECT_EQ(read_metrics(scratch / run).size(), 7);
  }
  EXPECT_THAT(message_of([&] { opened.save(scratch / "late"); }), HasSubstr("trained on since"));
}

}  // namespace rwne
