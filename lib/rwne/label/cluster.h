#pragma once

#include <optional>
#include <vector>

#include "rwne/label/modularity.h"
#include "rwne/label/node_facts.h"
#include "rwne/train/hooks.h"

namespace rwne {

struct Clustering {
  std::vector<NodeId> rows;
  std::vector<NodeId> clusters;  // Of each of `rows`. They are numbered from 0, largest first.
  /// On the whole graph, where other nodes count for the cluster that they are nearest to. Vectors alone have none.
  std::optional<double> modularity{};
  std::optional<ChanceTest> chance{};  // Of the graph, whatever the clusters are.
};

/// So many `clusters` of `rows`, by k-means on their directions. With `clusters` 0, the graph's communities decide the
/// number and are the start of one such step. Vectors alone make a graph of their nearest neighbours for that.
Clustering cluster_rows(const NodeFacts& facts, std::vector<NodeId> rows, std::size_t clusters, int threads,
                        const Hooks& hooks);

}  // namespace rwne
