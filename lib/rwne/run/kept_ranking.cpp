#include "rwne/run/kept_ranking.h"

namespace rwne {

KeptRanking::KeptRanking(const RunFolder& run, const Config& config, bool has_kinds)
    : run_(run), config_(config), key_(fmt::format("{} {} {}", run.graph_checksum(), has_kinds, config.train.epochs)) {
  if (run.record().at("graph").value("directed", false)) key_ += " directed";  // Earlier rankings knew no direction.
}

std::optional<Ranking> KeptRanking::read(const Hooks& hooks) const {
  const Json saved = run_.saved_result("ranking", key_, hooks);
  std::optional<Ranking> ranking = ranking_from_json(saved);
  if (!ranking && !saved.is_null())
    hooks.warn("the run's ranking has signals of a newer release, so it is fitted again");
  return ranking;
}

Ranking KeptRanking::fit(const Graph& graph, const Hooks& hooks) const {
  const FittedRanking fitted = try_to_fit_ranking(graph, config_.in_full(), hooks);
  keep(fitted, hooks);
  return fitted.ranking;
}

bool KeptRanking::keep(const FittedRanking& fitted, const Hooks& hooks) const {
  if (fitted.depends_on_machine || run_.save_result("ranking", key_, ranking_to_json(fitted.ranking))) return true;
  if (fitted.ranking.why_usual.empty()) {
    hooks.warn(fmt::format("{} cannot be written, so the ranking will be fitted again next time; ask once where it can",
                           run_.path().string()));
  }
  return false;
}

}  // namespace rwne
