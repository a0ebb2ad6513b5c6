#include "rwne/experiment/best.h"

#include <cmath>

#include "rwne/experiment/plan.h"
#include "rwne/experiment/store.h"
#include "rwne/run/run.h"
#include "rwne/store/run_input.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::string chosen_score(const Results& results) {
  if (!results.score.empty()) return results.score;
  const std::vector<std::string> measures = results.measure_names();
  for (const char* score : {"micro_f1", "recall_at_20", "link_auc", "nmi", "map"}) {
    if (contains(measures, score)) return score;
  }
  return "";
}

bool sweeps_graphs(const Results& results) {
  return std::any_of(results.keys.begin(), results.keys.end(), [](const std::string& key) {
    return is_one_of(key, {"graph", "graph.path"}) || key.starts_with("generate");
  });
}

std::string setting_text(const SettingSummary& summary) {
  std::string text;
  for (const auto& item : summary.first->values.items())
    text += fmt::format("{}{}={}", text.empty() ? "" : " ", item.key(), value_text(item.value()));
  return text.empty() ? "the only setting" : text;
}

// A lead counts once it is twice the standard error of the difference.
std::string lead_text(const SettingSummary& best, const SettingSummary& next, const std::string& score) {
  const Spread a = best.measures.at(score);
  const Spread b = next.measures.at(score);
  const std::string lead = fmt::format(" Its lead of {:.4f} over {}", a.mean - b.mean, setting_text(next));
  if (std::min(best.runs, next.runs) < 2) return lead + " may be noise, which one seed cannot tell; add seeds.";
  const double error = std::sqrt(a.deviation * a.deviation / static_cast<double>(best.runs) +
                                 b.deviation * b.deviation / static_cast<double>(next.runs));
  return lead + (a.mean - b.mean > 2 * error ? " is clear." : " is within the noise between seeds.");
}

}  // namespace

std::optional<BestSetting> best_setting(const Results& results) {
  const std::string score = chosen_score(results);
  std::vector<SettingSummary> ranked = results.by_setting();
  std::erase_if(ranked, [&](const SettingSummary& summary) { return !summary.measures.contains(score); });
  if (ranked.empty() || sweeps_graphs(results)) return std::nullopt;
  std::stable_sort(ranked.begin(), ranked.end(), [&](const SettingSummary& a, const SettingSummary& b) {
    return a.measures.at(score).mean > b.measures.at(score).mean;
  });
  BestSetting best{ranked[0].first, fmt::format("Best by {}: {}, with {:.4f}.", score, setting_text(ranked[0]),
                                                ranked[0].measures.at(score).mean)};
  while (!best.run->measures.contains(score)) ++best.run;
  if (ranked.size() > 1) best.verdict += lead_text(ranked[0], ranked[1], score);
  return best;
}

std::filesystem::path run_of_best_setting(const std::filesystem::path& experiment, const Hooks& hooks) {
  const Results results = read_results(experiment);
  const std::optional<BestSetting> best = best_setting(results);
  if (!best) {
    fail_at(experiment.string(), 0,
            sweeps_graphs(results)
                ? "this sweep is over different graphs, so no setting is best; export one of its runs"
                : "no run has a score to choose by; run the experiment with labels or graph.holdout");
  }
  hooks.say(best->verdict);
  const RunFolder swept(experiment / best->run->folder);
  Config config = swept.config();
  if (config.graph.holdout == 0 && has_checkpoints(swept.path())) return swept.path();

  hooks.say(config.graph.holdout > 0 ? "its vectors come from a run on all edges"
                                     : "the sweep kept no vectors, so they come from a new run");
  config.graph.hold_nothing_out();
  forget_if_gone(config.graph.labels, hooks);
  std::filesystem::path path = experiment / ("best-" + swept.path().filename().string());
  Peers alone;
  std::optional<RunFolder> begun;
  if (RunFolder::is_run(path)) begun.emplace(path);
  const auto dataset =
      std::make_shared<const Dataset>(begun ? dataset_to_resume(*begun, config, hooks) : load_dataset(config));
  const Outcome outcome =
      begun ? resume_run(*begun, dataset, config, alone, hooks) : start_run(dataset, config, path, alone, hooks);
  if (!outcome.position.finished) throw Error("stopped; the same command goes on from here");
  return path;
}

}  // namespace rwne
