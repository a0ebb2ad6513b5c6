#pragma once

// The candidates and the signals of a question of order. They come from the asker's trail: by W, by the ordered counts,
// and by what the asker has had. The run's own vectors play no part.

#include "rwne/recommend/choose_candidates.h"
#include "rwne/recommend/companions.h"
#include "rwne/recommend/habits.h"
#include "rwne/recommend/order_model.h"

namespace rwne {

/// What all threads share.
struct OrderEvidence {
  /// `model` must outlive this, and may be of other rows.
  OrderEvidence(Sequences all_rows, const KnownGraph& graph, const OrderModel& learnt);

  Sequences sequences;
  Companions companions;
  Habits habits;
  const OrderModel& model;
  std::vector<NodeId> model_rows;  // [items]; kNoNode for one that the model lacks.
  std::vector<float> priors;       // [items]: what a margin leaves out of the logarithm of a chance.
};

/// Of one asker.
class OrderSignals {
 public:
  /// `day` is when the question is asked, if that is known. `evidence` must outlive this.
  OrderSignals(const OrderEvidence& evidence, Trail trail, OrderQuestion question, std::optional<float> day,
               bool wants_predictions);

  /// The best of each source that `chooser` lets through, at least `least` of each if there are so many.
  std::vector<NodeId> candidates(const Chooser& chooser, std::size_t least) const;
  void describe(std::span<Candidate> candidates) const;
  /// The items of the trail that add most to a candidate.
  std::vector<NodeId> reasons_for(const Candidate& candidate) const;

 private:
  std::vector<float> asking(const Mixture& mixture, Way way) const;
  void predict();
  void add_predictions(std::span<const ItemId> items, std::span<Candidate*> candidates) const;

  const OrderEvidence& evidence_;
  OrderQuestion question_;
  Way way_;  // That W is asked by.
  Mixture latest_;
  Mixture newest_;
  Mixture all_;
  OwnItems own_;
  CountsByItem counts_;
  std::vector<float> log_chances_;  // Of each item, by W, but for a constant. Empty if nothing is predicted.
  float best_ = 0;                  // The largest of those.
};

}  // namespace rwne
