#pragma once

// Which of the asker's own items add most to a candidate's score.
//
// The part of the score that the walks give is shared among the items by how much of the walks passed through each.
// The part that the vectors give is shared by each item's cosine to the candidate.

#include "rwne/recommend/signals.h"
#include "rwne/search/answer.h"

namespace rwne {

/// Up to three of the items, the one with the most credit first. None if no item has any.
std::vector<NodeId> main_reasons(std::vector<Answer> credits);

/// Those of a candidate. `walks` have started from the asker, and `spare` may be overwritten.
std::vector<NodeId> reasons_for(const Candidate& candidate, const Signals& weights, const Asker& asker,
                                const Evidence& evidence, const ShortWalks& walks, ShortWalks& spare);

}  // namespace rwne
