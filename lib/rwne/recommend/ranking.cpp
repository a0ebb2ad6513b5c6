#include "rwne/recommend/ranking.h"

namespace rwne {
namespace {

template <typename Array>
std::optional<Array> numbers_in(const Json& list) {
  const auto is_number = [](const Json& value) { return value.is_number(); };
  if (!list.is_array() || list.size() != Array().size() || !std::all_of(list.begin(), list.end(), is_number))
    return std::nullopt;
  return list.get<Array>();
}

Json weights_to_json(const std::optional<Weights>& weights) {
  return weights ? Json{{"basic", weights->basic}, {"further", weights->further}} : Json();
}

std::optional<Weights> weights_in(const Json& object) {
  if (!object.is_object()) return std::nullopt;
  const auto basic = numbers_in<Signals>(object.value("basic", Json()));
  const auto further = numbers_in<FurtherSignals>(object.value("further", Json()));
  return basic && further ? std::optional(Weights{*basic, *further}) : std::nullopt;
}

}  // namespace

Weights usual_weights(bool has_times) {
  Weights weights{kUsualWeights};
  if (!has_times) return weights;
  weights.basic[kLogDegree] = 0;
  weights.further[kCosineToLatestItems] = 1;
  weights.further[kLogTrend] = 0.5F;
  weights.further[kLogLastWeek] = 0.5F;
  return weights;
}

Weights Ranking::weights_for(bool has_times) const {
  if (!why_usual.empty()) return usual_weights(has_times);
  if (!all) return {weights};
  const auto of_times = std::span(all->further).subspan(kFirstSignalOfTimes);
  const bool needs_times = std::ranges::any_of(of_times, [](float weight) { return weight != 0; });
  return needs_times && !has_times ? Weights{weights} : *all;
}

Json ranking_to_json(const Ranking& ranking) {
  if (!ranking.why_usual.empty()) return ranking.why_usual;
  return {{"weights", ranking.weights},
          {"all", weights_to_json(ranking.all)},
          {"without_vectors", weights_to_json(ranking.without_vectors)}};
}

std::optional<Ranking> ranking_from_json(const Json& saved) {
  if (saved.is_string()) return Ranking{kUsualWeights, saved};
  // Release 0.1 kept a plain list, and the usual weights without their reason, so that is found again.
  const Json object = saved.is_object() ? saved : Json{{"weights", saved}};
  const std::optional<Signals> weights = numbers_in<Signals>(object.value("weights", Json()));
  if (!weights || weights == kUsualWeights) return std::nullopt;
  return Ranking{*weights, "", weights_in(object.value("all", Json())),
                 weights_in(object.value("without_vectors", Json()))};
}

}  // namespace rwne
