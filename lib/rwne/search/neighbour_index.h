#pragma once

// Finds most of the nearest rows without looking at all, by an inverted file (Sivic and Zisserman 2003).
//
// k-means cuts the rows into *cells*, each with a *centre*. A query scans only the cells with the nearest centres,
// its *probes*. Equal rows always share a cell, so they do no harm; an index that links each row to its nearest falls
// apart on them. No step depends on the number of threads, or on which queries are asked together.

#include "rwne/search/answer.h"
#include "rwne/support/matrix.h"
#include "rwne/support/thread_pool.h"
#include "rwne/train/hooks.h"

namespace rwne {

class NeighbourIndex {
 public:
  /// Of those `rows` of `vectors`, which must outlive this. It keeps no copy of them.
  NeighbourIndex(ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool, const Hooks& hooks);

  /// Takes the fewest probes with which these typical `queries`, rows of the vectors, find nearly all of their `top`
  /// nearest. Returns the share that they find.
  double tune(std::span<const NodeId> queries, std::size_t top, ThreadPool& pool, const Hooks& hooks);
  /// Whether those probes leave out enough of the cells to be clearly quicker than a scan.
  bool saves_time() const;

  /// As scan_rows(). Threads may search at once, and many queries at once are far quicker than one by one.
  AnswerLists search(ConstRows queries, std::size_t top) const;

 private:
  void fill_cells(std::span<const NodeId> rows, ThreadPool& pool, const std::function<void(std::size_t)>& show);
  void move_centres_to_cells(ThreadPool& pool);

  ConstRows vectors_;
  std::vector<NodeId> rows_;
  Matrix centres_;
  std::vector<NodeId> used_cells_;          // The others are empty.
  std::vector<std::vector<NodeId>> cells_;  // The rows of each.
  std::size_t probes_ = 0;
};

}  // namespace rwne
