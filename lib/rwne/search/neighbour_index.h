#pragma once

// Finds most of the nearest rows without looking at all, by an inverted file (Sivic and Zisserman 2003). A query scans
// the cells with the nearest centres, until it has seen as many rows as its *reach*. Its answers do not depend on which
// queries are asked with it.

#include "rwne/search/answer.h"
#include "rwne/search/index_cells.h"

namespace rwne {

class NeighbourIndex {
 public:
  struct Trial {
    std::size_t reach;
    double share_found;
  };

  /// Of those `rows` of `vectors`, which must outlive this. They are any that have a cell.
  NeighbourIndex(ConstRows vectors, std::shared_ptr<const IndexCells> cells, std::span<const NodeId> rows);

  /// The least reach with which these `queries`, rows of the vectors, find nearly all of their `top` nearest.
  Trial try_out(std::span<const NodeId> queries, std::size_t top, ThreadPool& pool, const Hooks& hooks) const;
  /// Whether that leaves out enough of the rows to be clearly quicker than a scan.
  bool saves_time(std::size_t reach) const;

  /// As scan_rows(). Threads may search at once, and many queries at once are far quicker than one by one.
  AnswerLists search(ConstRows queries, std::size_t top, std::size_t reach) const;

 private:
  std::span<const NodeId> rows_of(NodeId cell) const {
    return std::span(rows_).subspan(starts_[cell], starts_[cell + 1] - starts_[cell]);
  }

  ConstRows vectors_;
  std::shared_ptr<const IndexCells> cells_;
  std::vector<NodeId> rows_;        // Cell after cell.
  std::vector<NodeId> starts_;      // [cells + 1]
  std::vector<NodeId> used_cells_;  // The others are empty.
};

}  // namespace rwne
