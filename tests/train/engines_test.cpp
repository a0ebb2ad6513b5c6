#include <ATen/core/Tensor.h>
#include <ATen/record_function.h>
#include <fmt/ranges.h>

#include "rwne/run/train_order.h"
#include "rwne/support/borrowed.h"
#include "train/small_runs.h"

namespace rwne {
namespace {

// With weights, hubs and nodes that have no way out.
Graph uneven_graph(int nodes) {
  GraphBuilder builder;
  for (int node = 0; node < nodes; ++node) builder.add_node(std::to_string(node));
  for (int node = 1; node < nodes; ++node) {
    for (const int other : {node / 7, node * 13 % nodes}) {
      if (node % 10 != 0 && other != node)
        builder.add_edge(Edge{static_cast<NodeId>(node), static_cast<NodeId>(other)}, 1 + node % 3,
                         Direction::kDirected);
    }
  }
  return builder.build();
}

// The root mean square of the difference between the two engines' vectors, as a share of that of the vectors.
template <typename Train>
double gap_between_engines(const Train& trained_values, Config config) {
  const std::vector<float> fused = trained_values(config);
  config.set("train.engine=reference");
  const std::vector<float> reference = trained_values(config);
  double gap = 0;
  double size = 0;
  for (std::size_t i = 0; i < fused.size(); ++i) {
    gap += std::pow(fused[i] - reference.at(i), 2);
    size += std::pow(fused[i], 2);
  }
  return std::sqrt(gap / size);
}

double gap_between_engines(const Graph& graph, const Config& config) {
  return gap_between_engines([&](const Config& each) { return values_of(train(graph, each)); }, config);
}

thread_local std::vector<std::string> called_operators;

std::unique_ptr<at::ObserverContext> note_operator(const at::RecordFunction& call) {
  std::string text = call.name();
  for (const c10::IValue& input : call.inputs()) {
    if (input.isTensor() && input.toTensor().defined())
      text += fmt::format(" [{}]", fmt::join(input.toTensor().sizes().vec(), " "));
  }
  called_operators.push_back(text);
  return nullptr;
}

}  // namespace

TEST(Engines, TrainAlike) {
  for (const Settings& settings :
       {Settings{},
        {"optimizer.beta1=0", "optimizer.schedule=linear", "train.order=community"},
        {"loss.gamma=0", "negatives.shared_by=1"},
        {"loss.lambda=0", "negatives.ratio=0"},
        {"loss.objective=exact"},
        {"train.batch_size=7", "walk.k=3"},
        {"model.dim=70", "model.init_smoothing=2", "output.smoothing=3", "output.mix=[1,0,2,1]"},
        {"model.init_whitening=0.7", "output.smoothing=2", "output.whitening=0.5"}}) {
    Config config = small_config(settings);
    config.set("optimizer.second_moment=row");  // One for each number would magnify the rounding of a tiny gradient.
    EXPECT_LT(gap_between_engines(ring_graph(333), config), 1e-4) << fmt::to_string(fmt::join(settings, " "));
    EXPECT_LT(gap_between_engines(uneven_graph(333), config), 1e-4) << fmt::to_string(fmt::join(settings, " "));
  }
}

TEST(Engines, LearnWhatFollowsAlike) {
  const Graph graph = ring_graph(60);
  Order rows;
  for (NodeId source = 0; source < 30; ++source) {
    for (NodeId row = 0; row <= source; ++row)
      rows.push_back({source, 30 + (source + 7 * row) % 30, 0, std::floor(row / 3.0)});
  }
  const Sequences sequences(rows);
  Config config = config_for_order(Config(), sequences);
  config.train.epochs = 3;
  const auto ends = [&](const Config& each) {
    const Matrix trained = train_order(sequences, graph.names, each, {}).predictor.ends;
    return std::vector<float>(trained[0], trained[trained.rows()]);
  };
  EXPECT_LT(gap_between_engines(ends, config), 1e-4);
}

TEST(Engines, DifferOnBfloat16OnlyByRounding) {
  const Config config = small_config({"optimizer.second_moment=row", "model.precision=bfloat16", "output.smoothing=1"});
  EXPECT_LT(gap_between_engines(ring_graph(333), config), 0.02);
}

TEST(Engines, SpareFrozenNodesAlike) {
  const Scratch scratch;
  Peers alone;
  Config config = small_config({"optimizer.second_moment=row", "model.init_smoothing=1", "output.smoothing=2"});
  start_run(borrowed(ring_dataset(200)), config, scratch / "earlier", alone, {});
  config.train.init = scratch / "earlier";
  config.train.freeze = true;
  EXPECT_LT(gap_between_engines(ring_graph(333), config), 1e-4);
  config.set("train.engine=reference");
  const std::vector<float> earlier = values_of(load_vectors(scratch / "earlier"));
  EXPECT_TRUE(std::equal(earlier.begin(), earlier.end(), values_of(train(ring_graph(333), config)).begin()));
}

// A GPU would have to wait for the host wherever a value is read, or a shape depends on one.
TEST(Engines, EveryReferenceStepCallsTheSameOperatorsOnTheSameShapesAndReadsNoValue) {
  for (const Settings& settings :
       {Settings{"model.predictor_hidden=[5]", "train.batch_size=33"},
        {"model.precision=bfloat16", "optimizer.beta1=0", "optimizer.second_moment=row", "train.order=community"}}) {
    Config config = small_config(settings);
    config.set("train.engine=reference");
    config.train.threads = 1;
    std::vector<std::vector<std::string>> steps;
    Hooks hooks;
    hooks.progress = [&](const Progress& /*progress*/) { steps.push_back(std::exchange(called_operators, {})); };
    const auto observer = at::addThreadLocalCallback(at::RecordFunctionCallback(note_operator).needsInputs(true));
    train(uneven_graph(259), config, hooks);
    at::removeCallback(observer);

    ASSERT_GE(steps.size(), 8U);
    EXPECT_THAT(steps[1], testing::Contains(testing::StartsWith("aten::bmm")));
    EXPECT_THAT(
        steps[1],
        testing::Each(testing::Not(testing::ContainsRegex("^aten::(item|_local_scalar|nonzero|_?coalesce|_?unique)"))));
    for (std::size_t step = 2; step < steps.size(); ++step) ASSERT_EQ(steps[step], steps[1]) << step;
  }
}

}  // namespace rwne
