#include "rwne/label/classify.h"

#include <cmath>
#include <numeric>

#include "rwne/support/error.h"
#include "rwne/support/machine.h"
#include "rwne/support/random.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr double kLeastMargin = -80;  // Keeps a chance above 0, so that chances can be compared and divided.
constexpr double kLikelierThanNot = 0.5;

std::vector<Answer> likely_labels(std::span<const float> margins, bool is_multi_label) {
  const auto best = static_cast<NodeId>(std::max_element(margins.begin(), margins.end()) - margins.begin());
  std::vector<Answer> labels;
  double total = 0;
  for (NodeId label = 0; label < margins.size(); ++label) {
    const double chance = 1 / (1 + std::exp(-std::max<double>(margins[label], kLeastMargin)));
    const bool is_further_label = is_multi_label && chance > kLikelierThanNot;
    total += chance;
    if (label == best || is_further_label) labels.push_back({label, static_cast<float>(chance)});
  }
  // With one label a node the classes exclude each other, so their chances must add up to 1.
  if (!is_multi_label) labels[0].score = std::min(1.0F, static_cast<float>(labels[0].score / total));
  keep_best(labels, labels.size());
  return labels;
}

std::size_t folds_for(std::size_t nodes, std::size_t classes) {
  constexpr std::size_t kUsualFolds = 5;
  constexpr std::size_t kQuickFolds = 3;
  constexpr std::size_t kMostUsualWork = 2'000'000;  // Nodes × classes. Past it, one fit takes seconds.
  return std::min(nodes, nodes * classes > kMostUsualWork ? kQuickFolds : kUsualFolds);
}

// Learns from the examples, and gives the likely labels of the asked nodes.
using Predict =
    std::function<AnswerLists(std::span<const LabelledVector> examples, std::span<const LabelledVector> asked)>;

// Micro-F1 and Macro-F1, where each fold of the nodes is predicted from the other folds.
std::pair<double, double> cross_validate(std::span<const LabelledVector> nodes, std::size_t classes, std::size_t folds,
                                         const Predict& predict) {
  const Permutation order(nodes.size(), Random(0, Stream::kQuery));
  std::vector<LabelledVector> shuffled(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) shuffled[i] = nodes[order[i]];
  AnswerLists predicted;
  for (std::size_t fold = 0; fold < folds; ++fold) {
    const LabelledVector* begin = shuffled.data() + nodes.size() * fold / folds;
    const LabelledVector* end = shuffled.data() + nodes.size() * (fold + 1) / folds;
    std::vector<LabelledVector> others(std::as_const(shuffled).data(), begin);
    others.insert(others.end(), end, std::as_const(shuffled).data() + nodes.size());
    const AnswerLists answers = predict(others, {begin, end});
    predicted.insert(predicted.end(), answers.begin(), answers.end());
  }
  return f1_scores(shuffled, predicted, classes);
}

std::vector<Classification::Prediction> label_the_others(ConstRows vectors, const LabelledVectors& known,
                                                         std::vector<bool> asked, const Predict& predict) {
  for (const NodeId row : known.rows) asked[row] = false;
  std::vector<NodeId> rows;
  std::vector<LabelledVector> unlabelled;
  for (NodeId row = 0; row < vectors.rows; ++row) {
    if (!asked[row]) continue;
    rows.push_back(row);
    unlabelled.push_back({vectors.row(row), {}});
  }
  if (rows.empty()) return {};
  const AnswerLists answers = predict(known.nodes, unlabelled);
  std::vector<Classification::Prediction> predictions;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const Answer answer : answers[i]) predictions.push_back({rows[i], known.classes[answer.other], answer.score});
  }
  return predictions;
}

void leave_out_unlabelled_kinds(const Kinds& kinds, const LabelledVectors& known, std::vector<bool>& counts) {
  if (!kinds.exist()) return;
  std::vector<bool> has_labels(kinds.count());
  for (const NodeId row : known.rows) has_labels[kinds.of[row]] = true;
  for (std::size_t row = 0; row < counts.size(); ++row) counts[row] = counts[row] && has_labels[kinds.of[row]];
}

void add_baseline(const LabelledVectors& known, Classification& result) {
  std::vector<std::size_t> sizes(known.classes.size());
  for (const LabelledVector& node : known.nodes) {
    for (const NodeId label : node.classes) ++sizes[label];
  }
  const auto commonest = static_cast<NodeId>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
  const AnswerLists always(known.nodes.size(), {Answer{commonest, 1}});
  result.commonest_class = known.classes[commonest];
  std::tie(result.baseline_micro_f1, result.baseline_macro_f1) = f1_scores(known.nodes, always, sizes.size());
}

Classification learn_and_label(ConstRows vectors, const LabelledVectors& known, const std::vector<bool>& asked,
                               int threads, const Hooks& hooks) {
  const std::size_t count = known.nodes.size();
  const std::size_t classes = known.classes.size();
  Classification result;
  result.labelled_nodes = count;
  result.is_multi_label = std::any_of(known.nodes.begin(), known.nodes.end(),
                                      [](const LabelledVector& node) { return node.classes.size() > 1; });
  result.folds = folds_for(count, classes);

  ThreadPool pool(threads_or_all_cores(threads));
  std::size_t fits_done = 0;
  const Predict predict = [&](std::span<const LabelledVector> examples, std::span<const LabelledVector> others) {
    const LogisticModel model(examples, classes, pool, [&](std::size_t classes_done) {
      hooks.show("classifying", fits_done * classes + classes_done, (result.folds + 1) * classes);
    });
    ++fits_done;
    AnswerLists answers(others.size());
    model.predict(others, pool, [&](std::size_t i, std::span<const float> margins) {
      answers[i] = likely_labels(margins, result.is_multi_label);
    });
    return answers;
  };
  std::tie(result.micro_f1, result.macro_f1) = cross_validate(known.nodes, classes, result.folds, predict);
  result.predictions = label_the_others(vectors, known, asked, predict);
  add_baseline(known, result);
  return result;
}

}  // namespace

LabelledVectors::LabelledVectors(const Vectors& vectors, const Labels& labels)
    : LabelledVectors(vectors, labels, std::vector<bool>(vectors.names.size(), true)) {}

LabelledVectors::LabelledVectors(const Vectors& vectors, const Labels& labels, const std::vector<bool>& counts)
    : members_(labels.members) {
  std::vector<NodeId> renumbered(labels.classes.size(), kNoNode);
  for (std::size_t i = 0; i < labels.nodes.size(); ++i) {
    const auto row = vectors.find(labels.nodes[i]);
    if (!row || !counts[*row]) continue;
    const std::span<NodeId> own = std::span(members_).subspan(labels.offsets[i], labels.of(i).size());
    for (NodeId& label : own) {
      if (renumbered[label] == kNoNode) {
        renumbered[label] = static_cast<NodeId>(classes.size());
        classes.push_back(label);
      }
      label = renumbered[label];
    }
    nodes.push_back({vectors.values.view().row(*row), own});
    rows.push_back(*row);
  }
}

std::pair<double, double> f1_scores(std::span<const LabelledVector> nodes,
                                    std::span<const std::vector<Answer>> predicted, std::size_t classes) {
  std::vector<double> right(classes);
  std::vector<double> present_or_predicted(classes);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (const NodeId label : nodes[i].classes) ++present_or_predicted[label];
    for (const Answer answer : predicted[i]) {
      ++present_or_predicted[answer.other];
      right[answer.other] += contains(nodes[i].classes, answer.other) ? 1 : 0;
    }
  }
  double macro = 0;
  for (std::size_t label = 0; label < classes; ++label)
    macro += 2 * right[label] / std::max(1.0, present_or_predicted[label]);
  const double all = std::reduce(present_or_predicted.begin(), present_or_predicted.end());
  return {2 * std::reduce(right.begin(), right.end()) / all, macro / static_cast<double>(classes)};
}

Classification classify_rows(const Vectors& vectors, const Labels& labels, const Kinds& kinds, const std::string& kind,
                             std::vector<bool> counts, int threads, const Hooks& hooks) {
  const LabelledVectors known(vectors, labels, counts);
  const std::size_t count = known.nodes.size();
  const std::string of_kind = kind.empty() ? "" : " of the kind " + quote(kind);
  if (known.classes.size() < 2 || count < 2) {
    throw InputError(
        "{} labelled nodes{} have vectors, in {} classes, which is too few; check that the names match, such as {}",
        count, of_kind, known.classes.size(), quote(vectors.names[0]));
  }
  if (count < labels.nodes.size())
    hooks.say(fmt::format("{} of {} labelled nodes have no vector{}, and are left out", labels.nodes.size() - count,
                          labels.nodes.size(), of_kind));
  leave_out_unlabelled_kinds(kinds, known, counts);
  return learn_and_label(vectors.values.view(), known, counts, threads, hooks);
}

}  // namespace rwne
