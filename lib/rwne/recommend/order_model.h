#pragma once

// What is learnt for the questions of order.

#include "rwne/graph/names.h"
#include "rwne/graph/predictor.h"
#include "rwne/recommend/ranking.h"

namespace rwne {

struct OrderQuestion {
  bool together = false;  // What belongs in one basket with some items, and not what comes next.
  bool again = false;     // Own items compete.
  bool in_hand = false;   // The latest rows were given with the question, so their basket may go on.

  /// Its weights are kept under this.
  std::string name() const;
};

struct OrderModel {
  Names items;          // Empty if there were too few rows to train on.
  Predictor predictor;  // A row for each of those, and the ways of graph/time/sequences.h.
  Ranking ranking;      // Its `ways` are the questions that had enough rows to fit on.

  Signals weights_for(OrderQuestion question, bool with_vectors) const;
};

/// Where none can be fitted, and where fitting starts.
Signals usual_weights(OrderQuestion question);

}  // namespace rwne
