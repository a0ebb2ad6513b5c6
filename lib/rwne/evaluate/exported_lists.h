#pragma once

// The lists that a database gives from the vectors of `export --for recommend`, by an exact search.

#include "rwne/query/answerer.h"

namespace rwne {

/// Gives `sink` the `top` targets of each of `nodes` by inner product, without those that it has in `graph`, which
/// `answerer` has been given. `way` is along its relation, or kNoWay.
void list_by_exported_vectors(const Answerer& answerer, const Graph& graph, Way way, std::span<const NodeId> nodes,
                              std::size_t top, int threads, const AnswerSink& sink);

}  // namespace rwne
