#pragma once

#include "rwne/graph/nodes/labels.h"
#include "rwne/graph/vectors.h"
#include "rwne/label/logistic.h"
#include "rwne/search/answer.h"

namespace rwne {

/// The labelled nodes that have a vector, with their classes numbered again so that each has a member.
class LabelledVectors {
 public:
  /// `vectors` must outlive this.
  LabelledVectors(const Vectors& vectors, const Labels& labels);
  /// Only those among the rows that `counts` marks.
  LabelledVectors(const Vectors& vectors, const Labels& labels, const std::vector<bool>& counts);

  std::vector<LabelledVector> nodes;
  std::vector<NodeId> rows;     // Of each of `nodes` among the vectors.
  std::vector<NodeId> classes;  // The number that the labels give each class.

 private:
  std::vector<NodeId> members_;
};

/// Micro-F1, then Macro-F1. A class that is neither present nor predicted counts as 0, as in scikit-learn.
std::pair<double, double> f1_scores(std::span<const LabelledVector> nodes,
                                    std::span<const std::vector<Answer>> predicted, std::size_t classes);

}  // namespace rwne
