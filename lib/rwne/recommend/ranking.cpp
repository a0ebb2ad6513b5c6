#include "rwne/recommend/ranking.h"

#include <algorithm>

namespace rwne {

namespace {

Json by_name(const Signals& weights) {
  Json named = Json::object();
  for (const SignalFacts& facts : kSignalTable) {
    if (weights[facts.signal] != 0) named[std::string(facts.name)] = weights[facts.signal];
  }
  return named;
}

}  // namespace

Signals Ranking::weights_for(bool has_times) const {
  if (!why_usual.empty()) return usual_weights(has_times);
  return all && (has_times || !uses_any(kOfTimes, *all)) ? *all : weights;
}

Json ranking_to_json(const Ranking& ranking) {
  if (!ranking.why_usual.empty()) return {{"why_usual", ranking.why_usual}};
  Json saved{{"weights", by_name(ranking.weights)}};
  if (ranking.all) saved["all"] = by_name(*ranking.all);
  if (ranking.without_vectors) saved["without_vectors"] = by_name(*ranking.without_vectors);
  return saved;
}

std::optional<Ranking> ranking_from_json(const Json& saved) {
  if (saved.contains("why_usual")) return Ranking{kUsualWeights, saved["why_usual"]};
  bool are_all_known = true;
  const auto weights_at = [&](const char* key) -> std::optional<Signals> {
    if (!saved.contains(key)) return std::nullopt;
    Signals weights{};
    for (const auto& item : saved[key].items()) {
      const auto* facts = std::ranges::find(kSignalTable, item.key(), &SignalFacts::name);
      are_all_known &= facts != kSignalTable.end();
      if (are_all_known) weights[facts->signal] = item.value();
    }
    return weights;
  };
  const std::optional<Signals> weights = weights_at("weights");
  const Ranking ranking{weights.value_or(Signals{}), "", weights_at("all"), weights_at("without_vectors")};
  return weights && are_all_known ? std::optional(ranking) : std::nullopt;
}

}  // namespace rwne
