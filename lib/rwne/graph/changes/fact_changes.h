#pragma once

// Changes to a graph of several relations. They change its facts, and its arcs follow.

#include "rwne/graph/time/history.h"

namespace rwne {

/// The facts of `graph`, also if it has one relation and so keeps none. Where weights `add_up`, an edge without one
/// has the weight 1.
Facts facts_of(const Graph& graph, bool add_up);

/// Each edge as a fact of the relation 0.
Facts as_facts(std::span<const Edge> edges);

/// The ends of those of `facts` that link, and that `graph` does not link, each pair once.
std::vector<Edge> unlinked_ends(const Graph& graph, std::span<const Fact> facts);

/// Makes the arcs of `graph` those of its facts.
void link_facts(Graph& graph);

/// Removes about `share` of the facts that link, and returns them. No node loses its last. Those of linked tables stay
/// unless `of_all_tables`. With times, `rows` gets those of the pairs that are no longer linked.
Facts hold_out_facts(Graph& graph, double share, std::int64_t seed, bool of_all_tables, History* rows = nullptr);

}  // namespace rwne
