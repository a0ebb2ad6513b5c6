#include "rwne/label/predict.h"

#include <Eigen/Core>

#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

Eigen::ArrayXd known_values(const LabelTask& task) {
  const Labels& labels = task.labels;
  for (std::size_t node = 0; node < labels.nodes.size(); ++node) {
    const std::span<const NodeId> own = labels.of(node);
    if (own.size() > 1)
      throw InputError("{} has the values {} and {}; give each node one", quote(labels.nodes[node]),
                       labels.classes[own[0]], labels.classes[own[1]]);
  }
  Eigen::ArrayXd values(std::ssize(task.known.nodes));
  for (Eigen::Index i = 0; i < values.size(); ++i) {
    const std::string_view text = labels.classes[task.known.classes[task.known.nodes[i].classes[0]]];
    values[i] = parse_number(text).value_or(NAN);
    if (!std::isfinite(values[i]))
      throw InputError("the value {} is not a number; correct it, or use `classify`", quote(text));
  }
  return values;
}

}  // namespace

Regression predict_values(const NodeFacts& facts, const LabelTask& task, int threads, const Hooks& hooks) {
  const Eigen::ArrayXd values = known_values(task);
  const double least = values.minCoeff();
  const double most = values.maxCoeff();
  if (least == most)
    throw InputError("every known value is {}, so there is nothing to learn; check labels.label", least);
  const double mean = values.mean();
  const double deviation = (values - mean).matrix().stableNorm() / std::sqrt(static_cast<double>(values.size()));
  const auto value_of = [&](float margin) { return std::clamp(mean + deviation * margin, least, most); };
  KnownTruth examples{task.known.rows, {{0}, std::vector<std::uint32_t>(task.known.rows.size()), {}, 1}};
  for (const double value : values) {
    examples.truth.values.push_back(static_cast<float>((value - mean) / deviation));
    examples.truth.offsets.push_back(examples.truth.values.size());
  }

  const Learner learner(facts, examples, task.asked, Target::kNumber, threads, hooks);
  Eigen::ArrayXd errors(std::ssize(learner.hidden()));
  Eigen::ArrayXd errors_of_mean(errors.size());
  for (Eigen::Index i = 0; i < errors.size(); ++i) {
    errors[i] = value_of(learner.hidden_margins()[i][0]) - values[learner.hidden()[i]];
    errors_of_mean[i] = mean - values[learner.hidden()[i]];
  }
  const double r2 = 1 - (errors / deviation).square().sum() / (errors_of_mean / deviation).square().sum();
  Regression result{{},
                    examples.rows.size(),
                    learner.folds(),
                    r2,
                    errors.abs().mean(),
                    errors_of_mean.abs().mean(),
                    learner.shares()};
  learner.predict(examples, task.asked, [&](std::size_t /*first*/, ConstRows margins) {
    for (std::size_t i = 0; i < margins.rows; ++i)
      result.predictions.push_back({task.asked[i], value_of(margins[i][0])});
  });
  return result;
}

}  // namespace rwne
