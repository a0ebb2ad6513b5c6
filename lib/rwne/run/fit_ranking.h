#pragma once

// Vectors know the edges that they were trained on, so those edges cannot say how far to trust the vectors. Fitting
// therefore sets a tenth of the edges aside, makes new vectors from the rest, and finds the weights that rank that
// tenth best. With times it does so for each of the newest periods in turn, from only the rows before that period.
// Where the start is smoothed, the new vectors are that start, finished without a step.

#include <map>

#include "rwne/config/config.h"
#include "rwne/recommend/recommender.h"
#include "rwne/train/hooks.h"

namespace rwne {

struct FittedRanking {
  Ranking ranking;
  bool depends_on_machine = false;  // Another machine could have fitted it.
};

/// The ranking for recommending on `graph` with vectors that `config` trained.
FittedRanking try_to_fit_ranking(const Graph& graph, Config config, const Hooks& hooks);

/// Where those are the usual weights, warns `hooks` with the reason.
void mention_usual_weights(const Ranking& ranking, const Hooks& hooks);

/// ranking.fit_at_end, with "auto" settled.
bool fits_ranking_at_end(const Config& config, const Kinds& kinds);
/// For fitting at the end of training, where a warning would trouble someone who has asked for no recommendation.
Hooks without_warnings(Hooks hooks);

/// False for a stranger, and for a node that has only features, which another run of the same rows would lack.
bool can_ask(const Graph& graph, NodeId node);

/// Up to `most` seeded ends of `edges`, each with its other ends. Where there are kinds, they are of the first.
EndsByNode sample_ends(const Graph& graph, std::span<const Edge> edges, std::size_t most);

/// The same for each way, with up to `most` askers in all. A fact is asked from both ends, unless `only_along`.
std::map<Way, EndsByNode> sample_questions(const Graph& graph, std::span<const Fact> facts, std::size_t most,
                                           bool only_along = false);

/// The keys of such a map.
std::vector<NodeId> nodes_of(const EndsByNode& ends);

}  // namespace rwne
