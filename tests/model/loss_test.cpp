#include "rwne/model/loss.h"

#include <torch/utils.h>

#include <numeric>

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
};

// With room to spare, which must change nothing.
PairTensors tensors_of(const Batch& batch, const Tables& tables) {
  std::vector<std::uint32_t> positives(batch.first_positive.size());
  std::adjacent_difference(batch.first_positive.begin(), batch.first_positive.end(), positives.begin());
  return {batch,
          {static_cast<std::int64_t>(batch.groups() + 1), static_cast<std::int64_t>(batch.group_size),
           static_cast<std::int64_t>(batch.negatives_per_group), std::ranges::max(positives) + 2,
           tables.embedding.size(0)}};
}

// The factor before backward() must reach the gradients.
Evaluated evaluate_fused(const Tables& values, const Batch& batch, const Config& config) {
  Evaluated result{{}, at::zeros_like(values.embedding), at::zeros_like(values.predictor)};
  const auto collect = [&](const RowGradients& produce) {
    for (std::size_t i = 0; i < batch.rows.size(); ++i) {
      const at::Tensor of_predictor = config.loss.lambda > 0 ? result.predictor_gradient[batch.rows[i]] : at::Tensor();
      produce(i, i + 1, {rows_of(result.embedding_gradient[batch.rows[i]]), rows_of(of_predictor)});
    }
  };
  ThreadPool pool(3);
  const Model model({values.embedding.clone(), values.predictor.clone()});
  const Loss loss = FusedLoss(config.loss, pool, collect)(model.tables(), batch);
  EXPECT_THAT(loss.total.item<float>(),
              testing::NanSensitiveFloatEq(static_cast<float>(loss.terms.local + loss.terms.global)));
  (loss.total * 0.5).backward();
  result.terms = loss.terms;
  return result;
}

// In double precision.
Evaluated evaluate_reference(const Tables& values, const Batch& batch, const Config& config) {
  Model model(
      {values.embedding.to(at::kDouble), config.loss.lambda > 0 ? values.predictor.to(at::kDouble) : at::Tensor()});
  const PairTensors pairs = tensors_of(batch, values);
  const at::Tensor terms = reference_loss(model.forward(pairs, config.loss.gamma > 0), pairs, config.loss);
  (terms.sum() * 0.5).backward();
  const auto gradient = [](const at::Tensor& table) {
    EXPECT_TRUE(!table.defined() || table.grad().is_sparse());
    return table.defined() ? table.grad().to_dense().to(at::kFloat) : at::zeros({1});
  };
  return {{terms[0].item<double>(), terms[1].item<double>()},
          gradient(model.tables().embedding),
          gradient(model.tables().predictor)};
}

Evaluated evaluate_loss(bool fused, const Tables& values, const Batch& batch, const Config& config) {
  return (fused ? evaluate_fused : evaluate_reference)(values, batch, config);
}

Batch sampled_batch(const Graph& graph, const Config& config) {
  const Schedule schedule(config, graph.nodes());
  Batch batch;
  PairSampler(graph, config, schedule).fill(1, batch);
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

TEST(Loss, ReferenceMatchesFiniteDifferences) {
  torch::manual_seed(2);
  const Config config = config_with({"walk.k=3"});
  const Batch batch = sampled_batch(paper_graph(), config);
  const auto random = [](at::IntArrayRef sizes) { return at::randn(sizes, at::kDouble); };
  for (const bool deep : {false, true}) {
    Model model({random({6, 3}), random({6, deep ? 2 : 3})},
                deep ? std::vector{random({2, 3}), random({2})} : std::vector<at::Tensor>());
    const PairTensors pairs = tensors_of(batch, model.tables());
    const auto loss = [&] { return reference_loss(model.forward(pairs), pairs, config.loss).sum(); };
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
