#pragma once

#include <memory>

#include "rwne/query/answer.h"
#include "rwne/support/matrix.h"
#include "rwne/support/thread_pool.h"
#include "rwne/train/hooks.h"

namespace rwne {

/// Finds most of the rows with the largest dot product, without looking at all: hnswlib's layered graph.
class NeighbourIndex {
 public:
  /// Whether this build has hnswlib.
  static bool exists();

  /// `rows` have length 1. Threads add them side by side, so two indexes of the same rows may differ a little.
  NeighbourIndex(ConstRows rows, ThreadPool& pool, const Hooks& hooks);
  ~NeighbourIndex();
  /// In no order. Threads may search at once.
  std::vector<Answer> search(const float* query, std::size_t top) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace rwne
