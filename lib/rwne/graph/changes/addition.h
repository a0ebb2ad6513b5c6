#pragma once

// Further rows of a graph's own table. They are read as a graph of their own, and then matched to the known one.

#include "rwne/graph/time/history.h"

namespace rwne {

struct Addition {
  Graph rows;
  std::vector<KindId> kinds{};  // The known graph's kind for each of theirs. Empty where that knows none.
  bool weights_add_up = false;  // Whether a row that repeats an edge adds to its weight.
  bool are_ratings = false;     // Then a pair's latest row replaces its others.
};

/// An addition in the numbers of the known graph. A node that it lacks is a *stranger*, and has a number past any
/// node's. Only `of_strangers` and `order` have such.
struct MatchedRows {
  std::vector<Edge> edges;  // Those that the graph does not have yet.
  std::vector<float> weights;
  History history;
  std::vector<Edge> disliked;
  std::uint64_t known_edges = 0;
  std::uint64_t edges_of_strangers = 0;
  Facts facts{};  // If the known graph keeps facts. The counts are then of these, and `weights` is empty.
  Facts of_strangers{};
  Order order{};  // Its sources come as they did in their file.
};

/// The known graph's kind for a node of the addition, if it knows kinds.
std::optional<KindId> known_kind(const Addition& addition, NodeId node);
/// The known graph's number for each node of the addition, or kNoNode.
std::vector<NodeId> known_nodes(const Graph& known, const Addition& addition);
/// The same for a relation. Rows that name none are of the first.
std::optional<RelationId> known_relation(const Graph& known, const Addition& addition, RelationId own);

MatchedRows match_rows(const Graph& known, const Addition& addition);

/// Gives `known` the relations that only the addition has.
void add_relations(Graph& known, const Addition& addition);

/// `known` with these rows, and with their new nodes after its own. If an id is now of both kinds, each name gets its
/// kind in front, as it would if all rows were read together.
Graph with_addition(Graph known, Addition addition);

/// Adds to the disliked pairs of `graph`.
void add_dislikes(Graph& graph, std::span<const Edge> pairs);

}  // namespace rwne
