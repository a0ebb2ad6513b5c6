#pragma once

#include "rwne/query/answer_source.h"
#include "rwne/search/neighbour_search.h"
#include "rwne/support/lazy.h"

namespace rwne {

/// The searches among all rows of each kind. Each is made when it is first needed. Threads may ask at once.
class KindSearches {
 public:
  /// `kinds` are those of the rows of `source`. Both must outlive this.
  KindSearches(const AnswerSource& source, const Kinds& kinds)
      : source_(source), kinds_(kinds), of_kind_(std::max<std::size_t>(kinds.count(), 1)) {}

  std::size_t count() const { return of_kind_.size(); }
  const NeighbourSearch& exact(KindId kind) const;
  /// For lists of up to ten, through the cells.
  const NeighbourSearch& indexed(KindId kind, int threads, const Hooks& hooks) const;
  /// The run's own, if it keeps them.
  std::shared_ptr<const IndexCells> cells(KindId kind, int threads, const Hooks& hooks) const;
  /// Whether those need not be cut first.
  bool has_cells(KindId kind) const;

 private:
  struct OfKind {
    Lazy<NeighbourSearch> exact;
    Lazy<NeighbourSearch> indexed;
    Lazy<std::shared_ptr<const IndexCells>> cells;
  };

  const AnswerSource& source_;
  const Kinds& kinds_;
  std::vector<OfKind> of_kind_;
};

}  // namespace rwne
