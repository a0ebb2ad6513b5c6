#include "rwne/label/labelled_vectors.h"

#include <numeric>

#include "rwne/support/text.h"

namespace rwne {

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

}  // namespace rwne
