#include "rwne/store/migrate/update.h"

#include "rwne/config/options.h"
#include "rwne/config/presets.h"
#include "rwne/graph/time/half_life.h"
#include "rwne/store/stored_graph.h"

namespace rwne::migrate {

bool is_uncounted_update(const Json& record, const Config& config) {
  return !record.contains("chosen") && config.graph.path.empty() && !config.train.init.empty();
}

Config with_full_training(const Json& record, Config config) {
  constexpr std::int64_t kBriefEpochs = 10;
  constexpr double kBriefRate = 0.02;
  if (config.update || !is_uncounted_update(record, config)) return config;
  const auto differences = [&](const Config& preset) {
    return std::ranges::count_if(options(), [&](const Option& option) {
      return option.load(preset) != "auto" && option.load(preset) != option.load(config);
    });
  };
  const Config preset =
      std::ranges::min(std::array{Config(), preset_config("fast"), preset_config("best")}, {}, differences);
  config.update = Config::Update{(config.train.epochs == kBriefEpochs ? preset : config).train.epochs,
                                 (config.optimizer.lr == kBriefRate ? preset : config).optimizer.lr};
  return config;
}

bool has_fitted_half_life(const RunFolder& run) {
  const Config config = run.config();
  if (run.record().contains("chosen") || config.graph.time.empty() || !path_exists(run.path() / kGraphFile))
    return false;
  const StoredGraph graph(run.path() / kGraphFile);
  return is_uncounted_update(run.record(), config) ||
         (!graph.history().empty() &&
          config.walk.half_life == fit_half_life(graph.history(), graph.kinds(), run.nodes()));
}

}  // namespace rwne::migrate
