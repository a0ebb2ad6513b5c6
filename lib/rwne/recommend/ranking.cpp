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
  return all && !uses_any(kOfRelations | (has_times ? 0U : kOfTimes), *all) ? *all : weights;
}

Signals Ranking::weights_for(bool has_times, const std::string& relation, bool is_reverse, bool with_vectors) const {
  for (const WayWeights& way : ways) {
    if (way.relation == relation && way.is_reverse == is_reverse) return with_vectors ? way.all : way.without_vectors;
  }
  const std::optional<Signals>& pooled = with_vectors ? all : without_vectors;
  if (pooled && uses_any(kOfRelations, *pooled)) return *pooled;
  return without(with_vectors ? 0U : kOfVectors, usual_weights(has_times, true));
}

Json ranking_to_json(const Ranking& ranking) {
  if (!ranking.why_usual.empty()) return {{"why_usual", ranking.why_usual}};
  Json saved{{"weights", by_name(ranking.weights)}};
  if (ranking.all) saved["all"] = by_name(*ranking.all);
  if (ranking.without_vectors) saved["without_vectors"] = by_name(*ranking.without_vectors);
  if (ranking.first_pass) saved["first_pass"] = by_name(*ranking.first_pass);
  if (ranking.popularity) saved["popularity"] = by_name(*ranking.popularity);
  for (const auto& [relation, is_reverse, all, without_vectors] : ranking.ways) {
    saved["ways"].push_back({{"relation", relation},
                             {"reverse", is_reverse},
                             {"all", by_name(all)},
                             {"without_vectors", by_name(without_vectors)}});
  }
  return saved;
}

std::optional<Ranking> ranking_from_json(const Json& saved) {
  if (saved.contains("why_usual")) return Ranking{kUsualWeights, saved["why_usual"]};
  bool are_all_known = true;
  const auto weights_at = [&](const Json& holder, const char* key) -> std::optional<Signals> {
    if (!holder.contains(key)) return std::nullopt;
    Signals weights{};
    for (const auto& item : holder[key].items()) {
      const auto* facts = std::ranges::find(kSignalTable, item.key(), &SignalFacts::name);
      are_all_known &= facts != kSignalTable.end();
      if (are_all_known) weights[facts->signal] = item.value();
    }
    return weights;
  };
  const std::optional<Signals> weights = weights_at(saved, "weights");
  if (!weights) return std::nullopt;
  Ranking ranking{*weights, "", weights_at(saved, "all"), weights_at(saved, "without_vectors")};
  ranking.first_pass = weights_at(saved, "first_pass");
  ranking.popularity = weights_at(saved, "popularity");
  for (const Json& way : saved.value("ways", Json::array())) {
    ranking.ways.push_back({way.at("relation"), way.at("reverse"), weights_at(way, "all").value_or(Signals{}),
                            weights_at(way, "without_vectors").value_or(Signals{})});
  }
  return are_all_known ? std::optional(ranking) : std::nullopt;
}

}  // namespace rwne
