#pragma once

#include "rwne/query/signals.h"

namespace rwne {

struct RankedQuery {
  std::vector<Candidate> candidates;
  std::vector<float> truth;  // Each candidate's share of the query's edges that were set aside.
};

/// The weights under which a softmax of each query's scores comes nearest to its truth, by cross-entropy. A slight
/// pull towards kUsualWeights decides whatever the queries leave open.
Signals fit_weights(std::span<const RankedQuery> queries);

}  // namespace rwne
