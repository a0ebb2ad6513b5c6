#pragma once

#include "rwne/config/config.h"
#include "rwne/input/dataset.h"
#include "rwne/query/answerer.h"
#include "rwne/query/held_vectors.h"
#include "rwne/store/run_input.h"
#include "rwne/support/json_text.h"

namespace rwne {

/// Runs those of evaluate.tasks that the dataset allows; its graph may be empty. Returns micro_f1, macro_f1 and nmi,
/// each with a _std; map; link_auc, hits_at_K, recall_at_20 and ndcg_at_20, and the recall of the controls; and the
/// counts of nodes that have no vector. What it passes over, it says. A run keeps its scores: they are computed again
/// only if the vectors, the data or the settings differ.
Json evaluate(const Answerer& answerer, const Dataset& dataset, const Config& config, const Hooks& hooks = {});

/// The same for a run that is not open yet.
Json evaluate_run(const RunFolder& run, const Dataset& dataset, const Config& config, const Hooks& hooks = {});

/// A sentence that says which of the lists of popular items score better than the recommendations. Empty if none does.
std::string lost_comparisons(const Json& scores);

/// A line that says how many of the test rows were visitors', or could not be scored. Empty if there are none.
std::string coverage_text(const Json& scores);

/// Whether a field of evaluate()'s result is a score, not a deviation or a count.
bool is_score(const std::string& field);

}  // namespace rwne
