#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/steps.h"
#include "rwne/graph/time/sequences.h"
#include "rwne/support/alias.h"

namespace rwne {

/// What sampling draws from. Each is empty where the graph and the config need none.
struct DrawTables {
  static DrawTables for_walks(const ArcView& graph, const Config& config);
  static DrawTables for_walks_and_negatives(const ArcView& graph, const Config& config);

  std::span<const AliasEntry> arcs;                   // [arcs], on weighted graphs
  std::span<const float> strengths, largest_weights;  // [nodes], for node2vec on weighted graphs
  std::span<const AliasEntry> negatives;              // [nodes], unless they are uniform
  std::shared_ptr<const void> owner;
};

/// A graph's arcs, with its tables if those have been made already, as for the ranks of a group.
struct WalkedGraph : ArcView {
  WalkedGraph() = default;
  WalkedGraph(const Graph& graph) : ArcView(graph) {}
  WalkedGraph(const ArcView& arcs, std::optional<DrawTables> made = {}) : ArcView(arcs), tables(std::move(made)) {}

  /// What an epoch goes through.
  std::size_t roots() const { return sequences != nullptr ? sequences->rows.size() : nodes(); }

  std::optional<DrawTables> tables;
  StepView steps{};                      // Sorted by their ends. Only for the relation term.
  const Sequences* sequences = nullptr;  // If set, the nodes are its items, and walks go through its rows.
};

/// For drawing negatives among the nodes from `begin` to `end` by their degree. Empty if none of them has an edge.
std::vector<AliasEntry> alias_by_degree(const ArcView& graph, double power, std::size_t begin, std::size_t end);

}  // namespace rwne
