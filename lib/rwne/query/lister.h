#pragma once

#include "rwne/query/answerer.h"

namespace rwne {

/// Makes the recommendations of one call. It borrows all that it is given.
class Lister {
 public:
  /// Throws InputError if the options do not fit together, or do not fit the graph.
  Lister(const Answerer& answerer, const ListOptions& options, const Hooks& hooks);

  /// From now on each node's list holds these candidates, and no others.
  void take_only(const EndsByNode& candidates) { stock_.given = &candidates; }
  void list_for(std::span<const NodeId> nodes, const RecommendationSink& sink);
  Recommendations list_for_visitor();

 private:
  const Kinds& kinds() const { return recommender_.kinds(); }
  bool is_fitted(KindId asking, KindId offered) const;
  bool is_fitted_for(NodeId node) const;
  void take_weights(bool needs_ranking);
  void take_index(KindId kind, std::size_t askers);
  Signals weights_for(Way way, bool is_known_node) const;
  bool asks_of_order(NodeId node) const;
  bool asks_as_item(NodeId node) const;
  Recommendations by_order(NodeId node, std::size_t least) const;
  Recommendations list_of(NodeId node, std::size_t least) const;
  Recommendations filled(Recommendations list,
                         const std::function<Recommendations(std::size_t least)>& list_from) const;
  Recommendations popular_for(NodeId node, bool of_last_week) const;
  void complete(Offer& offer, const Signals& weights) const;
  Recommendations best_of(Offer& offer, const Signals& weights) const;
  std::vector<NamedStep> named(NodeId from, std::span<const Step> walk) const;

  const Answerer& answerer_;
  const Recommender& recommender_;
  const ListOptions& options_;
  const Hooks& hooks_;
  Variety variety_;
  std::size_t least_;          // Of the candidates that a list is chosen from.
  std::vector<NodeId> later_;  // Those of options.like that are nodes.
  const Ranking* ranking_ = nullptr;
  const OrderEvidence* order_ = nullptr;
  Signals usual_;
  Signals fitted_;
  Stock stock_;
};

}  // namespace rwne
