#include "rwne/recommend/order_model.h"

namespace rwne {

std::string OrderQuestion::name() const {
  if (together) return "together";
  return std::string(again ? "again" : "next") + (in_hand ? "_in_hand" : "");
}

Signals OrderModel::weights_for(OrderQuestion question, bool with_vectors) const {
  for (const bool in_hand : {question.in_hand, !question.in_hand}) {
    const std::string name = OrderQuestion{question.together, question.again, in_hand}.name();
    const auto fitted = std::ranges::find(ranking.ways, name, &WayWeights::relation);
    if (fitted != ranking.ways.end()) return with_vectors ? fitted->all : fitted->without_vectors;
  }
  const Signals usual = usual_weights(question);
  return with_vectors ? usual : without(kOfVectors, usual);
}

Signals usual_weights(OrderQuestion question) {
  Signals weights{};
  const auto set = [&](std::initializer_list<std::pair<Signal, float>> some) {
    for (const auto& [signal, weight] : some) weights[signal] = weight;
  };
  if (question.together) {
    set({{kPredictedInBasket, 0.2F},
         {kLogBeside, 0.5F},
         {kLogNear, 0.1F},
         {kRootOfExcessBeside, 6},
         {kLogBaskets, -0.2F}});
    return weights;
  }
  set({{kPredictedNext, 0.4F},
       {kLogRightAfterNewest, 0.3F},
       {kLogAfter, 0.3F},
       {kLogNear, 0.2F},
       {kRootOfRightAfter, 2}});
  set({{kLogBaskets, 0.2F}, {kLogLateBaskets, 0.2F}, {kLogThreeSteps, 0.2F}});
  if (!question.in_hand) set({{kLogTrend, 0.4F}, {kLogLastWeek, 0.3F}});
  if (question.again)
    set({{kIsOwn, 1}, {kLogTimesHad, 0.7F}, {kFadedTimesHad, 0.5F}, {kRepeatRate, 0.7F}, {kLogDueSquared, -0.2F}});
  return weights;
}

}  // namespace rwne
