#include "rwne/query/classify.h"

#include <cmath>
#include <numeric>

#include "rwne/support/error.h"
#include "rwne/support/machine.h"
#include "rwne/support/random.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::vector<Answer> likely_labels(std::span<const float> margins, bool is_multi_label) {
  const auto best = static_cast<NodeId>(std::max_element(margins.begin(), margins.end()) - margins.begin());
  std::vector<Answer> labels;
  double total = 0;
  for (NodeId label = 0; label < margins.size(); ++label) {
    const double chance = 1 / (1 + std::exp(std::min(-static_cast<double>(margins[label]), 80.0)));
    total += chance;
    if (label == best || (is_multi_label && chance > 0.5)) labels.push_back({label, static_cast<float>(chance)});
  }
  if (!is_multi_label) labels[0].score = std::min(1.0F, static_cast<float>(labels[0].score / total));
  keep_best(labels, labels.size());
  return labels;
}

}  // namespace

LabelledVectors::LabelledVectors(const Vectors& vectors, const Labels& labels) : members_(labels.members) {
  std::vector<NodeId> renumbered(labels.classes.size(), kNoNode);
  for (std::size_t i = 0; i < labels.nodes.size(); ++i) {
    const auto row = vectors.find(labels.nodes[i]);
    if (!row) continue;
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

Classification classify_nodes(const Vectors& vectors, const Labels& labels, int threads, const Hooks& hooks) {
  const LabelledVectors known(vectors, labels);
  const std::size_t count = known.nodes.size();
  const std::size_t classes = known.classes.size();
  if (classes < 2 || count < 2) {
    throw InputError(
        "{} labelled nodes have vectors, in {} classes, which is too few; check that the names match, such as {}",
        count, classes, quote(vectors.names[0]));
  }
  if (count < labels.nodes.size())
    hooks.say(fmt::format("{} of {} labelled nodes have no vector, and are left out", labels.nodes.size() - count,
                          labels.nodes.size()));
  Classification result;
  result.labelled_nodes = count;
  result.is_multi_label = std::any_of(known.nodes.begin(), known.nodes.end(),
                                      [](const LabelledVector& node) { return node.classes.size() > 1; });
  result.folds = std::min<std::size_t>(count, count * classes > 2'000'000 ? 3 : 5);

  ThreadPool pool(threads > 0 ? threads : available_cores());
  const auto fit_and_predict = [&](std::size_t round, std::span<const LabelledVector> examples,
                                   std::span<const LabelledVector> asked, std::span<std::vector<Answer>> answers) {
    const LogisticModel model(examples, classes, pool, [&](std::size_t done) {
      hooks.show("classifying", round * classes + done, (result.folds + 1) * classes);
    });
    model.predict(asked, pool, [&](std::size_t i, std::span<const float> margins) {
      answers[i] = likely_labels(margins, result.is_multi_label);
    });
  };

  const Permutation order(count, Random(0, Stream::kQuery));
  std::vector<LabelledVector> shuffled;
  for (std::size_t i = 0; i < count; ++i) shuffled.push_back(known.nodes[order[i]]);
  std::vector<std::vector<Answer>> answers(count);
  for (std::size_t fold = 0; fold < result.folds; ++fold) {
    const std::size_t begin = count * fold / result.folds;
    const std::size_t end = count * (fold + 1) / result.folds;
    std::vector<LabelledVector> others(shuffled.data(), shuffled.data() + begin);
    others.insert(others.end(), shuffled.data() + end, shuffled.data() + count);
    fit_and_predict(fold, others, std::span(shuffled).subspan(begin, end - begin), std::span(answers).subspan(begin));
  }
  std::tie(result.micro_f1, result.macro_f1) = f1_scores(shuffled, answers, classes);

  std::vector<bool> is_labelled(vectors.names.size());
  for (const NodeId row : known.rows) is_labelled[row] = true;
  std::vector<NodeId> rows;
  std::vector<LabelledVector> unlabelled;
  for (NodeId row = 0; row < is_labelled.size(); ++row) {
    if (is_labelled[row]) continue;
    rows.push_back(row);
    unlabelled.push_back({vectors.values.view().row(row), {}});
  }
  answers.resize(rows.size());
  if (!rows.empty()) fit_and_predict(result.folds, known.nodes, unlabelled, answers);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const Answer answer : answers[i])
      result.predictions.push_back({rows[i], known.classes[answer.other], answer.score});
  }
  return result;
}

}  // namespace rwne
