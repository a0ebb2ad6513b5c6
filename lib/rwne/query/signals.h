#pragma once

// What is known of a candidate for a recommendation. Its score is a weighted sum of these signals.

#include <array>
#include <functional>
#include <string>

#include "rwne/query/short_walks.h"
#include "rwne/support/matrix.h"

namespace rwne {

enum Signal : std::size_t {
  kCosine,
  kCosineSquared,       // With the cosine's sign.
  kCosineToNeighbours,  // The mean over the query's neighbours.
  kCosineToNearestNeighbour,
  kLogDegree,
  kLogDegreeSquared,
  kLogTwoSteps,  // The walks' chances, relative to the query's best candidate.
  kLogThreeSteps,
  kLogDampedSteps,
  kRootOfSteps,  // Of the shortest walk that can reach a candidate: three steps between two sides, and else two.
  kSignals
};
using Signals = std::array<float, kSignals>;

/// For vectors that cannot be trained again, and for graphs too small or too large to fit weights on.
inline constexpr Signals kUsualWeights{4, 0, 1, 0, 0.3F, 0, 0.3F, 0.4F, 0, 0};

struct Ranking {
  Signals weights = kUsualWeights;
  std::string why_usual;  // Empty if the weights were fitted or given.
};

struct Candidate {
  NodeId node;
  Signals signals;

  float score(const Signals& weights) const;
};

/// The nodes whose degrees and chances count for a node that has no edges, and none for any other.
using StandIns = std::function<std::span<const NodeId>(NodeId)>;

/// The signals of each of `chosen` for `node`. `vectors` has a row for each node, and `walks` have started from `node`.
std::vector<Candidate> describe_candidates(NodeId node, std::span<const NodeId> chosen, ArcView graph,
                                           bool has_two_sides, ConstRows vectors, const ShortWalks& walks,
                                           const StandIns& stand_ins = nullptr);

}  // namespace rwne
