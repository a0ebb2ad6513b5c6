#include "rwne/model/loss.h"

#include <torch/utils.h>

#include <complex>
#include <numeric>
#include <set>

#include "helpers.h"
#include "rwne/model/exact_pairs.h"
#include "rwne/model/proximity.h"
#include "rwne/model/tensors.h"
#include "rwne/sampling/pair_sampler.h"

namespace rwne {
namespace {

struct Evaluated {
  kernels::LossTerms terms;
  at::Tensor embedding_gradient;
  at::Tensor predictor_gradient;
  at::Tensor operator_gradient{};
};

// With room to spare, which must change nothing.
PairTensors tensors_of(const Batch& batch, const Tables& tables) {
  std::vector<std::uint32_t> positives(batch.first_positive.size());
  std::adjacent_difference(batch.first_positive.begin(), batch.first_positive.end(), positives.begin());
  return {batch,
          {static_cast<std::int64_t>(batch.groups() + 1), static_cast<std::int64_t>(batch.group_size),
           static_cast<std::int64_t>(batch.negatives_per_group), std::ranges::max(positives) + 2,
           tables.embedding.size(0), static_cast<std::int64_t>(batch.crossings.per_root),
           static_cast<std::int64_t>(batch.crossings.rivals_per_group)}};
}

bool has_predictor(const Config& config) { return config.loss.lambda > 0 || config.trains_relations(); }

at::Tensor copy_as(const at::Tensor& table, at::ScalarType type) {
  return table.defined() ? table.to(type, false, true) : table;
}

// The factor before backward() must reach the gradients.
Evaluated evaluate_fused(const Tables& values, const Batch& batch, const Config& config) {
  Evaluated result{{}, at::zeros_like(values.embedding), at::zeros_like(values.predictor)};
  const auto collect = [&](const RowGradients& produce) {
    for (std::size_t i = 0; i < batch.rows.size(); ++i) {
      const at::Tensor of_predictor = has_predictor(config) ? result.predictor_gradient[batch.rows[i]] : at::Tensor();
      produce(i, i + 1, {rows_of(result.embedding_gradient[batch.rows[i]]), rows_of(of_predictor)});
    }
  };
  ThreadPool pool(3);
  const Model model({values.embedding.clone(), values.predictor.clone(), copy_as(values.operators, at::kFloat)});
  const Loss loss = FusedLoss(config, pool, collect)(model.tables(), batch);
  EXPECT_THAT(loss.total.item<float>(),
              testing::NanSensitiveFloatEq(static_cast<float>(loss.terms.local + loss.terms.global)));
  (loss.total * 0.5).backward();
  result.terms = loss.terms;
  if (values.operators.defined()) result.operator_gradient = model.tables().operators.grad();
  return result;
}

// In double precision.
Evaluated evaluate_reference(const Tables& values, const Batch& batch, const Config& config) {
  Model model({values.embedding.to(at::kDouble),
               has_predictor(config) ? values.predictor.to(at::kDouble) : at::Tensor(),
               copy_as(values.operators, at::kDouble)});
  const PairTensors pairs = tensors_of(batch, values);
  const at::Tensor terms = reference_loss(model.forward(pairs, config.loss.gamma > 0), pairs, config);
  (terms.sum() * 0.5).backward();
  const auto gradient = [](const at::Tensor& table) {
    EXPECT_TRUE(!table.defined() || table.grad().is_sparse());
    return table.defined() ? table.grad().to_dense().to(at::kFloat) : at::zeros({1});
  };
  return {{terms[0].item<double>(), terms[1].item<double>()},
          gradient(model.tables().embedding),
          gradient(model.tables().predictor),
          values.operators.defined() ? model.tables().operators.grad().to(at::kFloat) : at::Tensor()};
}

Evaluated evaluate_loss(bool fused, const Tables& values, const Batch& batch, const Config& config) {
  return (fused ? evaluate_fused : evaluate_reference)(values, batch, config);
}

Batch sampled_batch(const Graph& graph, const Config& config) {
  const Schedule schedule(config, graph.nodes());
  Batch batch;
  const Steps steps = Steps::by_end(graph, {});
  const Graph linked = with_arcs_both_ways(graph);
  WalkedGraph walked = config.trains_relations() ? linked : graph;
  walked.steps = steps.view();
  PairSampler(walked, config, schedule).fill(1, batch);
  return batch;
}

Batch one_pair(bool positive) {
  Batch batch;
  batch.roots = 1;
  batch.nodes = {0, 1};
  batch.negatives_per_group = positive ? 0 : 1;
  batch.first_positive = {0, positive ? 1U : 0U};
  (positive ? batch.positive_weights : batch.negative_weights) = {1};
  RowGrouper().group(batch, 2);
  return batch;
}

at::Tensor two_rows(std::vector<float> values) { return at::from_blob(values.data(), {2, 2}, at::kFloat).clone(); }

}  // namespace

TEST(Loss, HoldsTheWorkedValues) {
  const Tables tables{two_rows({1, 2, 2, 1}), two_rows({0, 0, 0.5, -1})};
  for (const bool fused : {false, true}) {
    const kernels::LossTerms positive = evaluate_loss(fused, tables, one_pair(true), {}).terms;
    const kernels::LossTerms negative = evaluate_loss(fused, tables, one_pair(false), {}).terms;
    EXPECT_NEAR(std::exp(-positive.local / 10), 0.9, 1e-6);
    EXPECT_NEAR(std::exp(-positive.global), 0.182426, 1e-6);
    EXPECT_NEAR(positive.local + positive.global, 2.755018, 1e-5);
    EXPECT_NEAR(negative.local + negative.global, 23.227264, 2e-5);
  }
}

TEST(Loss, StaysFiniteAtTheEdgesButShowsANan) {
  on_every_target([] {
    for (const bool positive : {false, true}) {
      for (const at::Tensor& embedding :
           {two_rows({1, 0, 1, 0}), two_rows({1, 0, -1, 0}), two_rows({0, 0, 1, 1}), two_rows({0, 0, 0, 0})}) {
        for (const bool fused : {false, true}) {
          const Evaluated result = evaluate_loss(fused, {embedding, two_rows({0, 0, 1e4, 0})}, one_pair(positive), {});
          EXPECT_TRUE(std::isfinite(result.terms.local + result.terms.global));
          EXPECT_TRUE(at::isfinite(result.embedding_gradient + result.predictor_gradient).all().item<bool>());
        }
      }
      for (const bool fused : {false, true}) {
        const Evaluated spoiled =
            evaluate_loss(fused, {two_rows({1, 0, NAN, 0}), two_rows({0, 0, NAN, 0})}, one_pair(positive), {});
        EXPECT_TRUE(std::isnan(spoiled.terms.local) && std::isnan(spoiled.terms.global));
      }
    }
  });
}

TEST(Loss, FusedMatchesReferenceOnEveryTarget) {
  torch::manual_seed(1);
  const Graph graph = ring_graph(90);
  for (const Settings& settings : {Settings{"train.batch_size=45"},
                                   {"loss.gamma=0"},
                                   {"loss.lambda=0", "negatives.shared_by=1"},
                                   {"negatives.ratio=0"},
                                   {"walk.type=dropout", "walk.beta=[0.3,0.3]", "negatives.ratio=9"},
                                   {"walk.k=40", "walk.alpha=0"}}) {
    const Config config = config_with(settings);
    const Batch batch = sampled_batch(graph, config);
    for (const std::int64_t dim : {1, 7, 64, 130}) {
      const at::Tensor embedding = at::randn({90, dim});
      // Clear of 0, where one dimension's direction jumps.
      const Tables tables{embedding + 0.3 * embedding.sign(), at::randn({90, dim}) * 0.3};
      const Evaluated expected = evaluate_loss(false, tables, batch, config);
      on_every_target([&] {
        SCOPED_TRACE(fmt::format("{} at {} dimensions", settings[0], dim));
        const Evaluated found = evaluate_loss(true, tables, batch, config);
        EXPECT_NEAR(found.terms.local, expected.terms.local, 1e-5 * expected.terms.local);
        EXPECT_NEAR(found.terms.global, expected.terms.global, 1e-5 * expected.terms.global);
        EXPECT_TRUE(at::allclose(found.embedding_gradient, expected.embedding_gradient, 1e-3, 5e-4));
        EXPECT_TRUE(at::allclose(found.predictor_gradient, expected.predictor_gradient, 1e-3, 1e-4));
      });
    }
  }
}

Graph graph_of_three_relations() {
  std::string text = "head,relation,tail\nalone,r0,alone\n";
  for (int i = 0; i < 120; ++i) text += fmt::format("{},r{},{}\n", i % 29, i % 3, (i * i + 1) % 29);
  return read_string(text).graph;
}

TEST(Loss, EachCrossingIsAFactAndTheRelationTermIsItsFormula) {
  torch::manual_seed(3);
  const Graph graph = graph_of_three_relations();
  const Config config = config_with({"relations.weight=2", "relations.steps=6", "relations.negatives=5",
                                     "relations.decay=0.1", "negatives.shared_by=7", "negatives.degree_power=0.7"});
  const Batch batch = sampled_batch(graph, config);
  const Tables tables{at::randn({30, 2}), at::randn({30, 2}), at::randn({6, 2})};
  const auto complex = [](const at::Tensor& row) { return std::complex(row[0].item<double>(), row[1].item<double>()); };
  const auto end_of = [&](NodeId node) { return complex(tables.embedding[node] + tables.predictor[node]); };
  const auto cubes = [](std::complex<double> z) {
    return std::pow(std::abs(z.real()), 3) + std::pow(std::abs(z.imag()), 3);
  };
  const Graph linked = with_arcs_both_ways(graph);
  double expected = 0;
  std::set<Way> ways;
  for (std::size_t i = 0; i < batch.crossings.ways.size(); ++i) {
    const Way way = batch.crossings.ways[i];
    const NodeId asker = batch.nodes[batch.first_asker_slot() + i];
    const NodeId end = batch.nodes[batch.first_end_slot() + i];
    EXPECT_EQ(way == kNoWay, graph.names[asker] == "alone");
    if (way == kNoWay) continue;
    ways.insert(way);
    const Fact fact = is_against(way) ? Fact{end, asker, relation_of(way)} : Fact{asker, end, relation_of(way)};
    EXPECT_TRUE(has_fact(graph.facts, fact, graph.relations));
    const std::complex<double> turned = complex(tables.operators[way]) * complex(tables.embedding[asker]);
    const auto odds = [&](NodeId node) {
      return std::exp((std::conj(end_of(node)) * turned).real()) / std::pow(linked.degree(node), 0.7);
    };
    double all = odds(end);
    for (const NodeId rival : std::span(batch.nodes).subspan(batch.first_rival_slot() + i / 42 * 5, 5))
      all += rival == end ? 0 : odds(rival);
    expected += std::log(all / odds(end)) + 0.1 * (cubes(complex(tables.embedding[asker])) +
                                                   cubes(complex(tables.operators[way])) + cubes(end_of(end)));
  }
  EXPECT_EQ(ways.size(), 6);
  for (const bool fused : {false, true})
    EXPECT_NEAR(evaluate_loss(fused, tables, batch, config).terms.global, 2 * expected, 1e-4 * expected);
}

TEST(Loss, TheFusedRelationTermMatchesTheReference) {
  torch::manual_seed(4);
  const Graph graph = graph_of_three_relations();
  for (Settings settings : {Settings{"relations.negatives=70", "negatives.shared_by=25"},
                            {"relations.negatives=3", "loss.lambda=0", "negatives.shared_by=1"}}) {
    settings.insert(settings.end(), {"relations.weight=1.5", "relations.steps=9", "negatives.degree_power=1"});
    const Config config = config_with(settings);
    const Batch batch = sampled_batch(graph, config);
    for (const std::int64_t dim : {1, 7, 64, 131}) {
      const at::Tensor embedding = at::randn({30, dim});
      const Tables tables{0.3 * (embedding + embedding.sign()), at::randn({30, dim}) * 0.3, at::randn({6, dim}) * 0.5};
      const Evaluated expected = evaluate_loss(false, tables, batch, config);
      on_every_target([&] {
        SCOPED_TRACE(fmt::format("{} at {} dimensions", settings[0], dim));
        const Evaluated found = evaluate_loss(true, tables, batch, config);
        EXPECT_NEAR(found.terms.global, expected.terms.global, 1e-5 * expected.terms.global);
        EXPECT_TRUE(at::allclose(found.embedding_gradient, expected.embedding_gradient, 1e-3, 1e-3));
        EXPECT_TRUE(at::allclose(found.predictor_gradient, expected.predictor_gradient, 1e-3, 1e-3));
        EXPECT_TRUE(at::allclose(found.operator_gradient, expected.operator_gradient, 1e-3, 1e-3));
      });
    }
  }
}

TEST(Loss, ReferenceMatchesFiniteDifferences) {
  torch::manual_seed(2);
  const Config config = config_with({"walk.k=3"});
  const Batch batch = sampled_batch(paper_graph(), config);
  const auto random = [](at::IntArrayRef sizes) { return at::randn(sizes, at::kDouble); };
  for (const bool deep : {false, true}) {
    Model model({random({6, 3}), random({6, deep ? 2 : 3})},
                deep ? std::vector{random({2, 3}), random({2})} : std::vector<at::Tensor>());
    const PairTensors pairs = tensors_of(batch, model.tables());
    const auto loss = [&] { return reference_loss(model.forward(pairs), pairs, config).sum(); };
    loss().backward();
    for (const at::Tensor& parameter : model.parameters()) {
      const at::Tensor gradient = parameter.grad().to_dense().view(-1);
      for (std::int64_t i = 0; i < parameter.numel(); ++i) {
        const auto loss_after = [&](double move) {
          parameter.data_ptr<double>()[i] += move;
          return loss().item<double>();
        };
        const double above = loss_after(1e-6);
        EXPECT_NEAR(gradient[i].item<double>(), (above - loss_after(-2e-6)) / 2e-6, 1e-4);
        loss_after(1e-6);
      }
    }
  }
}

TEST(Loss, TheExactObjectiveSumsOverTheWholeOfD) {
  torch::manual_seed(3);
  const Graph graph = paper_graph();
  const Config config = config_with({"loss.objective=exact", "walk.k=2"});
  const Tables tables{at::randn({6, 4}), at::randn({6, 4})};
  double expected = 0;
  for (NodeId i = 0; i < 6; ++i) {
    const std::vector<double> row = proximity_row(graph, config, i);
    for (NodeId j = 0; j < 6; ++j) {
      const double sim = (1 + at::cosine_similarity(tables.embedding[i], tables.embedding[j], 0).item<double>()) / 2;
      const auto phi = at::sigmoid(at::dot(tables.predictor[j], tables.embedding[i])).item<double>();
      expected +=
          row[j] > 0 ? row[j] * (-10 * std::log(sim) - std::log(phi)) : -10 * std::log(1 - sim) - std::log(1 - phi);
    }
  }
  const Schedule schedule(config, 6);
  Batch batch;
  ExactPairs(graph, config, schedule).fill(0, batch);
  for (const bool fused : {false, true}) {
    const kernels::LossTerms terms = evaluate_loss(fused, tables, batch, config).terms;
    EXPECT_NEAR(terms.local + terms.global, expected, 1e-3);
  }
  EXPECT_THAT(message_of([] { ExactPairs::require_small(5001); }), HasSubstr("loss.objective=sampled"));
}

}  // namespace rwne
