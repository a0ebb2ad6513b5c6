#pragma once

#include "rwne/graph/kinds.h"
#include "rwne/graph/nodes/labels.h"
#include "rwne/graph/vectors.h"
#include "rwne/label/logistic.h"
#include "rwne/search/answer.h"
#include "rwne/train/hooks.h"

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

struct Classification {
  struct Prediction {
    NodeId row;
    NodeId label;  // Among the labels' classes.
    float probability;
  };
  std::vector<Prediction> predictions;  // For the rows without a label, in order, each one's likeliest first.
  bool is_multi_label = false;
  std::size_t labelled_nodes = 0;
  std::size_t folds = 0;
  double micro_f1 = 0;  // Cross-validated. With one label a node, it is the share of right answers.
  double macro_f1 = 0;
  NodeId commonest_class = 0;    // Among the labels' classes.
  double baseline_micro_f1 = 0;  // Of always naming that class.
  double baseline_macro_f1 = 0;
};

/// Learns from the labelled among the rows that `counts` marks, and labels the others of those, but for `kinds` that
/// have no labelled row. `kind` names the marked rows in messages, unless it is empty.
Classification classify_rows(const Vectors& vectors, const Labels& labels, const Kinds& kinds, const std::string& kind,
                             std::vector<bool> counts, int threads, const Hooks& hooks);

}  // namespace rwne
