#pragma once

// What is known of a candidate for a recommendation. Its score is a weighted sum of these signals.
// The *asker* is the node or the visitor that is recommended for, and its *items* are its neighbours.

#include <array>
#include <functional>

#include "rwne/recommend/short_walks.h"
#include "rwne/recommend/trends.h"
#include "rwne/support/matrix.h"

namespace rwne {

enum Signal : std::size_t {
  kCosine,
  kCosineSquared,       // With the cosine's sign.
  kCosineToNeighbours,  // The mean over the asker's items.
  kCosineToNearestNeighbour,
  kLogDegree,
  kLogDegreeSquared,
  kLogTwoSteps,  // The walks' chances, relative to the asker's best candidate.
  kLogThreeSteps,
  kLogDampedSteps,
  kRootOfSteps,  // Of the shortest walk that can reach a candidate: three steps between two sides, and else two.
  kSignals
};
using Signals = std::array<float, kSignals>;

/// Those that take times, or many edges to fit their weights on. Runs store weights in this order, so it only grows.
enum FurtherSignal : std::size_t {
  kSoftCosineToItems,  // Between the mean and the largest.
  kSharpCosineToItems,
  kCosineToItsNeighbours,  // Of the asker to the candidate's neighbours.
  kSoftCosineToItsNeighbours,
  kSharpCosineToItsNeighbours,
  kCosineByItems,  // Times the logarithm of the number of items: the more there are, the more they say.
  kDampedStepsByItems,
  kDegreeByItems,
  kCosineToLatestItems,  // This and all below are 0 without times.
  kLogQuickTrend,
  kLogTrend,
  kLogSlowTrend,
  kLogActive,
  kLogLastWeek,
  kLogAge,
  kLogIdle,
  kTrendByItems,
  kTrendByIdleAsker,  // Times the asker's own kLogIdle: after a long absence, less of today's stock has been seen.
  kDegreeByIdleAsker,
  kFurtherSignals
};
using FurtherSignals = std::array<float, kFurtherSignals>;
inline constexpr std::size_t kFirstSignalOfTimes = kCosineToLatestItems;

struct Weights {
  Signals basic{};
  FurtherSignals further{};

  bool operator==(const Weights&) const = default;
};

/// 1 for each signal that comes from the vectors, and 0 for the others.
Weights signals_of_vectors();
/// The same for those that come from the walks.
Weights signals_of_walks();

struct Candidate {
  NodeId node;
  Signals signals;
  FurtherSignals further{};

  float score(const Weights& weights) const;
};

struct Asker {
  NodeId node;                    // kNoNode for a visitor.
  std::span<const NodeId> items;  // Sorted.
  ConstRows direction;            // One row, of length 1 or 0.
};

/// What signals are made from.
struct Evidence {
  ArcView graph;
  ConstRows vectors;     // [nodes, dim]
  const Trends* trends;  // Null without times.
  /// The nodes whose edges and trends count for a node that has no edges, and none for any other.
  std::function<std::span<const NodeId>(NodeId)> stand_ins;
};

/// The largest chances among some candidates.
struct BestChances {
  BestChances(const ShortWalks& walks, std::span<const NodeId> nodes);

  float two = ShortWalks::kTinyChance;
  float three = ShortWalks::kTinyChance;
  float damped = ShortWalks::kTinyChance;
};

/// The signals of each of `chosen`. `walks` have started from the asker. Further signals stay 0 unless they are wanted.
std::vector<Candidate> describe_candidates(const Asker& asker, std::span<const NodeId> chosen, const Evidence& evidence,
                                           const ShortWalks& walks, BestChances best, bool is_across,
                                           bool wants_further);

}  // namespace rwne
