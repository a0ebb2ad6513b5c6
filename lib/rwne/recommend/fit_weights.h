#pragma once

#include "rwne/recommend/ranking.h"

namespace rwne {

struct RankedQuery {
  RankedQuery() = default;
  RankedQuery(std::span<const Candidate> candidates, std::vector<float> shares, Way asked = kNoWay);

  std::vector<Signal> signals;  // Those that are not 0 for all candidates. Most are, and would fill the memory.
  std::vector<float> values;    // [signals, candidates]
  std::vector<float> truth;     // Each candidate's share of the query's edges that were set aside.
  Way way = kNoWay;
};

/// Without a truth if none of `wanted` is among the candidates, since it then says nothing about their order.
RankedQuery query_from(std::span<const Candidate> candidates, std::span<const NodeId> wanted, Way way = kNoWay);

/// The weights under which a softmax of each query's scores comes nearest to its truth, by cross-entropy. Only the
/// signals without any of the traits `left_out` get one. A `pull` towards `usual`, as strong as about so many queries,
/// decides what the queries leave open.
Signals fit_weights(std::span<const RankedQuery> queries, unsigned left_out, const Signals& usual, double pull = 1);

/// Every set of weights that `graph` and the number of its queries allow. There must be a query.
Ranking ranking_from(std::vector<RankedQuery> queries, const Graph& graph, int threads);

}  // namespace rwne
