#pragma once

#include "rwne/graph/graph.h"
#include "rwne/support/matrix.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// Passes each node's row on to its neighbours, whichever way their edges point.
class Spreading {
 public:
  /// `graph` is undirected.
  Spreading(const ArcView& graph, ThreadPool& pool);

  /// After each of the `steps`, the share `restart` of a row is that of `start` again (Gasteiger et al. 2019).
  Matrix spread(ConstRows start, int steps, float restart) const;

 private:
  SparseRows step_;
  ThreadPool& pool_;
};

}  // namespace rwne
