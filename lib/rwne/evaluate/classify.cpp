#include <linear.h>

#include <cmath>
#include <limits>
#include <numeric>

#include "rwne/evaluate/numpy_shuffle.h"
#include "rwne/evaluate/tasks.h"
#include "rwne/kernels/dense.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The training nodes in liblinear's form, with a constant feature for the intercept.
class TrainingSet {
 public:
  explicit TrainingSet(std::span<const LabelledVector> nodes)
      : nodes_(nodes), dim_(static_cast<int>(nodes[0].vector.size())) {
    features_.reserve(nodes.size() * (nodes[0].vector.size() + 2));
    for (const LabelledVector& node : nodes) {
      rows_.push_back(features_.data() + features_.size());
      for (int i = 0; i < dim_; ++i) features_.push_back({i + 1, node.vector[static_cast<std::size_t>(i)]});
      features_.push_back({dim_ + 1, 1});
      features_.push_back({-1, 0});
    }
  }

  /// The weights for `label`, then the intercept.
  std::vector<float> fit(NodeId label) {
    std::vector<double> targets;
    for (const LabelledVector& node : nodes_) targets.push_back(contains(node.classes, label) ? 1 : -1);
    std::vector<float> weights(static_cast<std::size_t>(dim_) + 1);
    if (!contains(targets, -targets[0])) {
      weights.back() = static_cast<float>(targets[0]) * std::numeric_limits<float>::max();
      return weights;
    }
    const problem data{static_cast<int>(targets.size()), dim_ + 1, targets.data(), rows_.data(), 1};
    parameter settings{};
    settings.solver_type = L2R_LR;
    settings.eps = 0.01;
    settings.C = 1;
    model* fitted = ::train(&data, &settings);
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = static_cast<float>(fitted->w[i] * fitted->label[0]);
    free_and_destroy_model(&fitted);
    return weights;
  }

 private:
  std::span<const LabelledVector> nodes_;
  int dim_;
  std::vector<feature_node> features_;
  std::vector<feature_node*> rows_;
};

// Micro-F1, then Macro-F1. A class that is neither present nor predicted counts as 0, as in scikit-learn.
std::pair<double, double> score_split(std::span<const LabelledVector> tests,
                                      const std::vector<std::vector<float>>& weights) {
  const std::size_t classes = weights.size();
  std::vector<double> right(classes);
  std::vector<double> present_or_predicted(classes);
  std::vector<std::pair<float, NodeId>> ranking(classes);
  for (const LabelledVector& node : tests) {
    for (NodeId label = 0; label < classes; ++label)
      ranking[label] = {-kernels::dot(node.vector, weights[label]) - weights[label].back(), label};
    std::partial_sort(ranking.begin(), ranking.begin() + std::ssize(node.classes), ranking.end());
    for (std::size_t i = 0; i < node.classes.size(); ++i) {
      ++present_or_predicted[node.classes[i]];
      ++present_or_predicted[ranking[i].second];
      right[ranking[i].second] += contains(node.classes, ranking[i].second) ? 1 : 0;
    }
  }
  double macro = 0;
  for (std::size_t label = 0; label < classes; ++label)
    macro += 2 * right[label] / std::max(1.0, present_or_predicted[label]);
  return {2 * std::reduce(right.begin(), right.end()) /
              std::reduce(present_or_predicted.begin(), present_or_predicted.end()),
          macro / static_cast<double>(classes)};
}

}  // namespace

F1Scores classify(std::span<const LabelledVector> nodes, std::size_t classes, const Config::Evaluate& options,
                  ThreadPool& pool) {
  set_print_string_function([](const char* /*text*/) {});
  const auto wanted = static_cast<std::size_t>(std::ceil(options.train_share * static_cast<double>(nodes.size())));
  const std::size_t trained = std::clamp<std::size_t>(wanted, 1, nodes.size() - 1);
  std::vector<double> micro;
  std::vector<double> macro;
  for (std::uint32_t seed = 0; seed < options.repeats; ++seed) {
    std::vector<LabelledVector> shuffled;
    for (const std::uint32_t index : numpy_permutation(nodes.size(), seed)) shuffled.push_back(nodes[index]);
    TrainingSet training({shuffled.data(), trained});
    std::vector<std::vector<float>> weights(classes);
    pool.for_each(classes, [&](std::size_t label) { weights[label] = training.fit(static_cast<NodeId>(label)); });
    std::tie(micro.emplace_back(), macro.emplace_back()) = score_split(std::span(shuffled).subspan(trained), weights);
  }
  return {spread_of(micro), spread_of(macro)};
}

}  // namespace rwne
