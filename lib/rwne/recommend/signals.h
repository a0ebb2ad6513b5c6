#pragma once

// What is known of a candidate for a recommendation. Its score is a weighted sum of these signals.
// The *asker* is the node or the visitor that is recommended for, and its *items* are its neighbours.

#include <array>
#include <functional>

#include "rwne/graph/steps.h"
#include "rwne/recommend/short_walks.h"
#include "rwne/recommend/trends.h"
#include "rwne/support/matrix.h"

namespace rwne {

enum Signal : std::size_t {
  kCosine,
  kCosineSquared,  // With the cosine's sign.
  kCosineToItems,  // Their mean.
  kCosineToNearestItem,
  kLogDegree,
  kLogDegreeSquared,
  kLogTwoSteps,  // The walks' chances, relative to the asker's best candidate.
  kLogThreeSteps,
  kLogDampedSteps,
  kRootOfSteps,        // Of the shortest walk that can reach a candidate: three steps between two sides, and else two.
  kSoftCosineToItems,  // Between the mean and the largest.
  kSharpCosineToItems,
  kCosineToItsNeighbours,  // Of the asker to the candidate's neighbours.
  kSoftCosineToItsNeighbours,
  kSharpCosineToItsNeighbours,
  kCosineByItems,  // Times the logarithm of the number of items: the more there are, the more they say.
  kDampedStepsByItems,
  kDegreeByItems,
  kCosineToLatestItems,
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
  kLogPaths,  // The mixture of the typed walks; see typed_walks.h.
  kRootOfPaths,
  kLogPathsOfOneStep,
  kLogPathsOfTwoSteps,
  kLogLongerPaths,
  kLogBestPath,
  kLogBestPrecision,
  kLogPrecisions,
  kLogFrequency,  // How often the way ends at the candidate.
  kIsKnownEnd,
  kLogFrequencyAsAsker,  // How often it starts there.
  kLogPredicted,         // The chance that W gives it through the relation.
  kRootOfPredicted,
  kHasReverseArc,
  kPredictedByReverseArc,
  kFrequencyByReverseArc,
  kIsLinked,  // To the asker, by another way.
  kLogLinkWeight,
  kWasUndone,      // As by a removal from the cart.
  kPredictedNext,  // W's margin for what follows the latest rows. This and all below are of order; see order_signals.h.
  kPredictedInBasket,
  kPredictedByNewest,  // From the newest row alone.
  kPredictedByAll,     // From the latest rows, all alike.
  kRootOfPredictedNext,
  kLikeNewest,  // A cosine in W.
  kLikeNearestOfLatest,
  kLogRightAfterNewest,  // The ordered counts; see companions.h.
  kLogAfterNewest,
  kLogBeforeNewest,
  kLogNearNewest,
  kLogNextRow,
  kRootOfNextRow,
  kLogRightAfter,
  kLogAfter,
  kLogBefore,
  kLogBeside,
  kLogNear,
  kRootOfRightAfter,
  kRootOfBeside,
  kRootOfExcessBeside,  // Less the chance to be in any basket.
  kLogBaskets,          // How many have it.
  kLogLateBaskets,      // Each counts the more, the fewer its source has after it.
  kIsOwn,               // This and all below are 0 for what the asker has not had.
  kLogTimesHad,
  kShareOfBaskets,
  kFadedTimesHad,
  kIsInLastBasket,
  kLogBasketsSince,
  kRepeatRate,  // How often anyone has it again.
  kOwnByPopularity,
  kOwnByBaskets,
  kOwnByPredicted,
  kOwnByRepeats,  // How often the asker has anything again.
  kLogDue,        // The wait since the asker last had it, over the usual wait for it.
  kLogDueSquared,
  kNearnessToDue,
  kSignals
};
/// A candidate's signals, or their weights.
using Signals = std::array<float, kSignals>;

enum SignalTrait : unsigned {
  kOfVectors = 1,
  kOfWalks = 2,
  kOfTimes = 4,                                               // It is 0 without them.
  kDelicate = 8,                                              // Only many edges can settle its weight.
  kOfRelations = 16,                                          // It is 0 unless a way is asked for.
  kOfOrder = 32,                                              // It is 0 unless the question is of order.
  kOfPopularity = 64,                                         // It is the same for every asker.
  kOfItsNeighbours = 128,                                     // It reads the vectors of the candidate's neighbours.
  kFurther = kOfTimes | kDelicate | kOfRelations | kOfOrder,  // All others are the *basic* signals.
};

struct SignalFacts {
  Signal signal;
  std::string_view name;  // Runs store its weight under this.
  unsigned traits = 0;
  float usual = 0;  // Its weight where none can be fitted.
  float usual_with_times = 0;
};

inline constexpr std::array<SignalFacts, kSignals> kSignalTable{{
    {kCosine, "cosine", kOfVectors, 4, 4},
    {kCosineSquared, "cosine_squared", kOfVectors},
    {kCosineToItems, "cosine_to_items", kOfVectors, 1, 1},
    {kCosineToNearestItem, "cosine_to_nearest_item", kOfVectors},
    {kLogDegree, "log_degree", kOfPopularity, 0.3F, 0},
    {kLogDegreeSquared, "log_degree_squared", kOfPopularity},
    {kLogTwoSteps, "log_two_steps", kOfWalks, 0.3F, 0.3F},
    {kLogThreeSteps, "log_three_steps", kOfWalks, 0.4F, 0.4F},
    {kLogDampedSteps, "log_damped_steps", kOfWalks},
    {kRootOfSteps, "root_of_steps", kOfWalks},
    {kSoftCosineToItems, "soft_cosine_to_items", kOfVectors | kDelicate},
    {kSharpCosineToItems, "sharp_cosine_to_items", kOfVectors | kDelicate},
    {kCosineToItsNeighbours, "cosine_to_its_neighbours", kOfVectors | kDelicate | kOfItsNeighbours},
    {kSoftCosineToItsNeighbours, "soft_cosine_to_its_neighbours", kOfVectors | kDelicate | kOfItsNeighbours},
    {kSharpCosineToItsNeighbours, "sharp_cosine_to_its_neighbours", kOfVectors | kDelicate | kOfItsNeighbours},
    {kCosineByItems, "cosine_by_items", kOfVectors | kDelicate},
    {kDampedStepsByItems, "damped_steps_by_items", kOfWalks | kDelicate},
    {kDegreeByItems, "degree_by_items", kDelicate},
    {kCosineToLatestItems, "cosine_to_latest_items", kOfVectors | kOfTimes, 0, 1},
    {kLogQuickTrend, "log_quick_trend", kOfPopularity | kOfTimes},
    {kLogTrend, "log_trend", kOfPopularity | kOfTimes, 0, 0.5F},
    {kLogSlowTrend, "log_slow_trend", kOfPopularity | kOfTimes | kDelicate},
    {kLogActive, "log_active", kOfPopularity | kOfTimes | kDelicate},
    {kLogLastWeek, "log_last_week", kOfPopularity | kOfTimes, 0, 0.5F},
    {kLogAge, "log_age", kOfPopularity | kOfTimes | kDelicate},
    {kLogIdle, "log_idle", kOfPopularity | kOfTimes | kDelicate},
    {kTrendByItems, "trend_by_items", kOfTimes | kDelicate},
    {kTrendByIdleAsker, "trend_by_idle_asker", kOfTimes | kDelicate},
    {kDegreeByIdleAsker, "degree_by_idle_asker", kOfTimes | kDelicate},
    {kLogPaths, "log_paths", kOfRelations, 0.6F, 0.6F},
    {kRootOfPaths, "root_of_paths", kOfRelations, 1, 1},
    {kLogPathsOfOneStep, "log_paths_of_one_step", kOfRelations | kDelicate},
    {kLogPathsOfTwoSteps, "log_paths_of_two_steps", kOfRelations | kDelicate},
    {kLogLongerPaths, "log_longer_paths", kOfRelations | kDelicate},
    {kLogBestPath, "log_best_path", kOfRelations | kDelicate},
    {kLogBestPrecision, "log_best_precision", kOfRelations, 0.2F, 0.2F},
    {kLogPrecisions, "log_precisions", kOfRelations | kDelicate},
    {kLogFrequency, "log_frequency", kOfRelations, 0.3F, 0.3F},
    {kIsKnownEnd, "is_known_end", kOfRelations, 1, 1},
    {kLogFrequencyAsAsker, "log_frequency_as_asker", kOfRelations | kDelicate},
    {kLogPredicted, "log_predicted", kOfRelations | kOfVectors, 0.4F, 0.4F},
    {kRootOfPredicted, "root_of_predicted", kOfRelations | kOfVectors},
    {kHasReverseArc, "has_reverse_arc", kOfRelations},
    {kPredictedByReverseArc, "predicted_by_reverse_arc", kOfRelations | kOfVectors | kDelicate},
    {kFrequencyByReverseArc, "frequency_by_reverse_arc", kOfRelations | kDelicate},
    {kIsLinked, "is_linked", kOfRelations},
    {kLogLinkWeight, "log_link_weight", kOfRelations},
    {kWasUndone, "was_undone", kOfRelations, -4, -4},
    {kPredictedNext, "predicted_next", kOfOrder | kOfVectors},
    {kPredictedInBasket, "predicted_in_basket", kOfOrder | kOfVectors},
    {kPredictedByNewest, "predicted_by_newest", kOfOrder | kOfVectors},
    {kPredictedByAll, "predicted_by_all", kOfOrder | kOfVectors},
    {kRootOfPredictedNext, "root_of_predicted_next", kOfOrder | kOfVectors},
    {kLikeNewest, "like_newest", kOfOrder | kOfVectors},
    {kLikeNearestOfLatest, "like_nearest_of_latest", kOfOrder | kOfVectors},
    {kLogRightAfterNewest, "log_right_after_newest", kOfOrder},
    {kLogAfterNewest, "log_after_newest", kOfOrder},
    {kLogBeforeNewest, "log_before_newest", kOfOrder},
    {kLogNearNewest, "log_near_newest", kOfOrder},
    {kLogNextRow, "log_next_row", kOfOrder},
    {kRootOfNextRow, "root_of_next_row", kOfOrder},
    {kLogRightAfter, "log_right_after", kOfOrder},
    {kLogAfter, "log_after", kOfOrder},
    {kLogBefore, "log_before", kOfOrder},
    {kLogBeside, "log_beside", kOfOrder},
    {kLogNear, "log_near", kOfOrder},
    {kRootOfRightAfter, "root_of_right_after", kOfOrder},
    {kRootOfBeside, "root_of_beside", kOfOrder},
    {kRootOfExcessBeside, "root_of_excess_beside", kOfOrder},
    {kLogBaskets, "log_baskets", kOfOrder},
    {kLogLateBaskets, "log_late_baskets", kOfOrder},
    {kIsOwn, "is_own", kOfOrder},
    {kLogTimesHad, "log_times_had", kOfOrder},
    {kShareOfBaskets, "share_of_baskets", kOfOrder},
    {kFadedTimesHad, "faded_times_had", kOfOrder},
    {kIsInLastBasket, "is_in_last_basket", kOfOrder},
    {kLogBasketsSince, "log_baskets_since", kOfOrder},
    {kRepeatRate, "repeat_rate", kOfOrder},
    {kOwnByPopularity, "own_by_popularity", kOfOrder},
    {kOwnByBaskets, "own_by_baskets", kOfOrder},
    {kOwnByPredicted, "own_by_predicted", kOfOrder | kOfVectors},
    {kOwnByRepeats, "own_by_repeats", kOfOrder},
    {kLogDue, "log_due", kOfOrder},
    {kLogDueSquared, "log_due_squared", kOfOrder},
    {kNearnessToDue, "nearness_to_due", kOfOrder},
}};

/// `weights`, with 0 for the signals that have none of `traits`.
Signals only_those(unsigned traits, Signals weights);
/// `weights`, with 0 for the signals that have any of `traits`.
Signals without(unsigned traits, Signals weights);
inline bool uses_any(unsigned traits, const Signals& weights) { return only_those(traits, weights) != Signals{}; }

struct Candidate {
  NodeId node;
  Signals signals;

  float score(const Signals& weights) const;
};

struct Asker {
  NodeId node;                      // kNoNode for a visitor.
  std::span<const NodeId> items;    // Sorted.
  ConstRows direction;              // One row, of length 1 or 0.
  Way way = kNoWay;                 // What it asks for, if the graph has a direction or several relations.
  std::span<const Step> had{};      // A node's steps by that way.
  std::span<const NodeId> later{};  // Those of `items` that a node was given beside its edges, oldest first.

  bool has(NodeId other) const {
    if (way == kNoWay || node == kNoNode) return std::ranges::binary_search(items, other);
    return std::ranges::binary_search(had, other, {}, &Step::to) || std::ranges::find(later, other) != later.end();
  }
};

/// What signals are made from.
struct Evidence {
  ArcView graph;
  ConstRows vectors;     // [nodes, dim]
  const Trends* trends;  // Null without times.
  /// The nodes whose edges and trends count for a node that has no edges, and none for any other.
  std::function<std::span<const NodeId>(NodeId)> stand_ins;

  /// Those, or else the node itself, which must outlive the result.
  std::span<const NodeId> lenders_of(const NodeId& node) const {
    const std::span<const NodeId> others = stand_ins(node);
    return others.empty() ? std::span(&node, 1) : others;
  }
};

/// The largest chances among some candidates.
struct BestChances {
  BestChances(const ShortWalks& walks, std::span<const NodeId> nodes);

  float two = ShortWalks::kTinyChance;
  float three = ShortWalks::kTinyChance;
  float damped = ShortWalks::kTinyChance;
};

/// Adds the mean over `nodes` of the signals that edges give. `walks` have started from the asker.
void add_signals_of_edges(std::span<const NodeId> nodes, ArcView graph, const ShortWalks& walks, BestChances best,
                          bool is_across, Signals& signals);
/// The same for those of them that do not depend on the asker.
void add_signals_of_degrees(std::span<const NodeId> nodes, ArcView graph, Signals& signals);
/// The same for those that times give.
void add_signals_of_times(std::span<const NodeId> nodes, const Trends& trends, Signals& signals);

/// The signals of kOfItsNeighbours, which cost as much as all others of a candidate several times over.
void add_cosines_to_neighbours(const Asker& asker, const Evidence& evidence, std::span<Candidate> candidates);

/// The other signals of each of `chosen`. `walks` have started from the asker. Further signals stay 0 unless they are
/// wanted.
std::vector<Candidate> describe_candidates(const Asker& asker, std::span<const NodeId> chosen, const Evidence& evidence,
                                           const ShortWalks& walks, BestChances best, bool is_across,
                                           bool wants_further);

}  // namespace rwne
