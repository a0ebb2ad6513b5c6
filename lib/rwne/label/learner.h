#pragma once

// Learns classes or a number from examples. Each fold of them is hidden in turn and scored by every view. Those scores
// choose the blend, and say how good it is.

#include "rwne/label/blend.h"
#include "rwne/label/views.h"
#include "rwne/train/hooks.h"

namespace rwne {

/// Each view's name, and its share of a blend.
using ViewShares = std::vector<std::pair<std::string, double>>;

struct KnownTruth {
  std::vector<NodeId> rows;
  SparseRows
      truth;  // For each of `rows`: 1 in the column of each of its classes, or its number, at a deviation of about 1.

  /// Those at these places.
  KnownTruth some(std::span<const NodeId> places) const;
};

class Learner {
 public:
  /// Log odds or numbers, for the columns from `first` on.
  using MarginSink = std::function<void(std::size_t first, ConstRows margins)>;

  /// There are at least two `examples`. `asked` are the rows that predict() may be given. `facts` must outlive this.
  Learner(const NodeFacts& facts, const KnownTruth& examples, std::span<const NodeId> asked, Target target, int threads,
          const Hooks& hooks);

  std::size_t folds() const { return folds_; }
  /// The places of the examples that were hidden. Of very many, those are only the first folds.
  std::span<const NodeId> hidden() const { return hidden_; }
  /// For each of those, from views and a blend that were fitted without it.
  ConstRows hidden_margins() const { return hidden_margins_.view(); }
  ViewShares shares() const;

  /// Learns from `examples`, and gives `sink` a row for each of `asked`, which are none of them.
  void predict(const KnownTruth& examples, std::span<const NodeId> asked, const MarginSink& sink) const;

 private:
  using ScoreSink = std::function<void(std::size_t view, ConstRows scores)>;

  void score(const KnownTruth& examples, std::size_t first, std::span<const NodeId> asked, const ScoreSink& sink) const;
  std::vector<Matrix> score_hidden(const KnownTruth& examples);
  void fit_blends(const KnownTruth& examples, std::span<const Matrix> scores);

  Target target_;
  const Hooks& hooks_;
  mutable ThreadPool pool_;
  std::vector<View> views_;
  std::size_t folds_;
  std::vector<NodeId> hidden_;
  Matrix hidden_margins_;
  Blend blend_;
};

}  // namespace rwne
