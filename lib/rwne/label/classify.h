#pragma once

#include "rwne/label/rank_class.h"

namespace rwne {

struct Classification {
  struct Prediction {
    NodeId row;
    NodeId label;  // Among the labels' classes.
    float probability;
  };
  std::vector<Prediction> predictions;  // For the rows without a label, in order, each one's likeliest first.
  bool is_multi_label = false;
  std::size_t labelled_nodes = 0;
  std::size_t folds = 0;  // 0 if most classes have only one example, which cannot be hidden. The next two are then NaN.
  double micro_f1 = 0;    // Cross-validated. With one label a node, it is the share of right answers.
  double macro_f1 = 0;
  NodeId commonest_class = 0;    // Among the labels' classes.
  double baseline_micro_f1 = 0;  // Of always naming that class.
  double baseline_macro_f1 = 0;
  std::vector<ClassScore> rare_classes{};  // They seldom win, however well they are found. The rarest comes first.
  ViewShares views{};
};

/// Throws InputError if the examples have fewer than two classes.
Classification classify_rows(const NodeFacts& facts, const LabelTask& task, int threads, const Hooks& hooks);

}  // namespace rwne
