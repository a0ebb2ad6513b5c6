#include "rwne/label/classify.h"

#include <cmath>

#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// Keeps the likely labels of some nodes, while the margins of the classes pass by.
class LikelyLabels {
 public:
  LikelyLabels(std::size_t nodes, bool is_multi_label)
      : is_multi_label_(is_multi_label), best_(nodes, {0, -INFINITY}), totals_(nodes), lists_(nodes) {}

  void add(std::size_t first, ConstRows margins) {
    for (std::size_t i = 0; i < margins.rows; ++i) {
      for (std::size_t column = 0; column < margins.columns; ++column)
        add(i, {static_cast<NodeId>(first + column), margins[i][column]});
    }
  }

  /// Where the classes exclude each other, a margin means something only beside the others of its node: less this.
  float scale_of(std::size_t i) const { return is_multi_label_ ? 0 : best_[i].score + std::log(totals_[i]); }

  AnswerLists take() {
    for (std::size_t i = 0; i < lists_.size(); ++i) {
      if (lists_[i].empty()) lists_[i].push_back(best_[i]);
      keep_best(lists_[i], lists_[i].size());
      for (Answer& label : lists_[i]) label.score = is_multi_label_ ? chance_of(label.score) : 1 / totals_[i];
    }
    return std::move(lists_);
  }

 private:
  void add(std::size_t i, Answer label) {
    if (is_multi_label_ && label.score > 0) lists_[i].push_back(label);
    if (label.score > best_[i].score) {
      totals_[i] *= std::exp(best_[i].score - label.score);
      best_[i] = label;
    }
    totals_[i] += std::exp(label.score - best_[i].score);
  }

  bool is_multi_label_;
  std::vector<Answer> best_;
  std::vector<float> totals_;  // Of each class's odds over those of the best.
  AnswerLists lists_;
};

KnownTruth classes_as_truth(const LabelledVectors& known) {
  KnownTruth examples{known.rows, {}};
  SparseRows& truth = examples.truth;
  truth.width = known.classes.size();
  for (const LabelledVector& node : known.nodes) {
    truth.columns.insert(truth.columns.end(), node.classes.begin(), node.classes.end());
    truth.offsets.push_back(truth.columns.size());
  }
  truth.values.assign(truth.columns.size(), 1);
  return examples;
}

void add_baseline(const LabelledVectors& known, std::span<const std::size_t> sizes, Classification& result) {
  const auto commonest = static_cast<NodeId>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
  const AnswerLists always(known.nodes.size(), {Answer{commonest, 1}});
  result.commonest_class = known.classes[commonest];
  std::tie(result.baseline_micro_f1, result.baseline_macro_f1) = f1_scores(known.nodes, always, sizes.size());
}

void add_scores(const LabelledVectors& known, std::span<const std::size_t> sizes, const Learner& learner,
                Classification& result) {
  constexpr double kMostRareShare = 0.1;
  constexpr std::size_t kTimesRarer = 5;  // Than the commonest class.
  constexpr std::size_t kLeastToScore = 5;
  const ConstRows margins = learner.hidden_margins();
  std::vector<LabelledVector> hidden(margins.rows);
  std::ranges::transform(learner.hidden(), hidden.begin(), [&](NodeId place) { return known.nodes[place]; });
  LikelyLabels likely(hidden.size(), result.is_multi_label);
  likely.add(0, margins);
  result.folds = learner.folds();
  std::tie(result.micro_f1, result.macro_f1) = f1_scores(hidden, likely.take(), sizes.size());

  const std::size_t largest = *std::max_element(sizes.begin(), sizes.end());
  for (NodeId label = 0; label < sizes.size(); ++label) {
    const double share = static_cast<double>(sizes[label]) / static_cast<double>(known.nodes.size());
    if (share > kMostRareShare || kTimesRarer * sizes[label] > largest || sizes[label] < kLeastToScore) continue;
    std::vector<std::pair<float, bool>> list(hidden.size());
    for (std::size_t i = 0; i < list.size(); ++i)
      list[i] = {margins[i][label] - likely.scale_of(i), contains(hidden[i].classes, label)};
    const ClassScore score = score_of_list(known.classes[label], std::move(list));
    if (std::round(score.base_rate * static_cast<double>(hidden.size())) >= kLeastToScore)
      result.rare_classes.push_back(score);
  }
  std::ranges::stable_sort(result.rare_classes, {}, &ClassScore::base_rate);
}

}  // namespace

Classification classify_rows(const NodeFacts& facts, const LabelTask& task, int threads, const Hooks& hooks) {
  const LabelledVectors& known = task.known;
  if (known.classes.size() < 2) {
    throw InputError(
        "the {} labelled nodes that have vectors are all of the class {}, which is too few; label another, or rank by "
        "this one",
        known.nodes.size(), quote(task.labels.classes[known.classes[0]]));
  }
  const KnownTruth examples = classes_as_truth(known);
  std::vector<std::size_t> sizes(known.classes.size());
  for (const NodeId label : examples.truth.columns) ++sizes[label];
  Classification result;
  result.labelled_nodes = known.nodes.size();
  result.is_multi_label = examples.truth.columns.size() > known.nodes.size();
  result.micro_f1 = result.macro_f1 = NAN;
  add_baseline(known, sizes, result);

  const Learner learner(facts, examples, task.asked, result.is_multi_label ? Target::kAnyClasses : Target::kOneClass,
                        threads, hooks);
  const auto alone = static_cast<std::size_t>(std::ranges::count(sizes, 1));
  if (2 * alone <= examples.truth.columns.size()) add_scores(known, sizes, learner, result);
  result.views = learner.shares();

  LikelyLabels likely(task.asked.size(), result.is_multi_label);
  learner.predict(examples, task.asked, [&](std::size_t first, ConstRows margins) { likely.add(first, margins); });
  const AnswerLists answers = likely.take();
  for (std::size_t i = 0; i < answers.size(); ++i) {
    for (const Answer answer : answers[i])
      result.predictions.push_back({task.asked[i], known.classes[answer.other], answer.score});
  }
  return result;
}

}  // namespace rwne
