#pragma once

#include "rwne/recommend/ranking.h"

namespace rwne {

struct RankedQuery {
  std::vector<Candidate> candidates;
  std::vector<float> truth;  // Each candidate's share of the query's edges that were set aside.
};

/// The weights under which a softmax of each query's scores comes nearest to its truth, by cross-entropy. Only the
/// signals that have a 1 in `used` get one. A slight pull towards `usual` decides whatever the queries leave open.
Weights fit_weights(std::span<const RankedQuery> queries, const Weights& used, const Weights& usual);
/// The same for the basic signals.
Signals fit_weights(std::span<const RankedQuery> queries);

}  // namespace rwne
