#pragma once

#include "rwne/label/label_task.h"

namespace rwne {

struct Regression {
  struct Prediction {
    NodeId row;
    double value;  // Never outside the range of the known ones.
  };
  std::vector<Prediction> predictions;  // For the rows without a value, in order.
  std::size_t known_nodes = 0;
  std::size_t folds = 0;
  double r2 = 0;            // The share of the variance that is explained, by cross-validation.
  double mae = 0;           // The mean absolute error, likewise.
  double baseline_mae = 0;  // That of always giving the mean.
  ViewShares views{};
};

/// The labels are numbers. Throws InputError if one is none, if a node has several, or if all are the same.
Regression predict_values(const NodeFacts& facts, const LabelTask& task, int threads, const Hooks& hooks);

}  // namespace rwne
