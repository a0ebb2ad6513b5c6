#include "rwne/recommend/predicted.h"

#include "rwne/kernels/dense.h"
#include "rwne/kernels/relation_loss.h"

namespace rwne {

Predicted::Predicted(const Vectors& vectors, const Names& nodes, bool nodes_are_rows, const Relations& relations)
    : predictor_(vectors.predictor.get()), trained_relations_(relations.size()) {
  if (predictor_ == nullptr) return;
  for (std::size_t node = 0; !nodes_are_rows && node < nodes.size(); ++node)
    rows_.push_back(vectors.find(nodes[node]).value_or(kNoNode));
  const Relations& trained = predictor_->relations;
  for (std::size_t i = 0; i < relations.size(); ++i) trained_relations_[i] = relation_spelt(trained, relations[i].name);
  if (relations.size() == 1 && trained.size() == 1) trained_relations_[0] = 0;
}

std::vector<float> Predicted::asking(NodeId node, Way way) const {
  const std::optional<RelationId> relation = trained_relations_[relation_of(way)];
  if (!relation || node == kNoNode || row_of(node) == kNoNode || !predictor_->relations[*relation].links) return {};
  std::vector<float> turned(predictor_->askers.columns());
  kernels::apply_operator(predictor_->operators.view().row(way_of(*relation, is_against(way))),
                          predictor_->askers[row_of(node)], turned.data());
  return turned;
}

std::optional<float> Predicted::margin(std::span<const float> asking, NodeId end) const {
  if (row_of(end) == kNoNode) return std::nullopt;
  return kernels::dot(asking, predictor_->ends.view().row(row_of(end)));
}

}  // namespace rwne
