#include "rwne/run/update_settings.h"

#include "rwne/config/config_json.h"
#include "rwne/config/options.h"
#include "rwne/store/migrate/update.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// Larger steps would turn the old vectors away from their past.
constexpr std::int64_t kMostBriefEpochs = 10;
constexpr double kLargestBriefRate = 0.02;

double brief_rate(const Config::Update& update) { return std::min(update.full_rate, kLargestBriefRate); }

Config settings_of(const RunFolder& earlier) {
  Config config = with_open_keys(earlier.config().in_full(), earlier.reading());
  const std::string path = std::filesystem::canonical(earlier.path());  // A link to it may be turned meanwhile.
  config.update = Config::Update{config.train.epochs, config.optimizer.lr, path};
  config.own_file.clear();
  config.graph.path.clear();
  config.graph.set_feature_files({});
  config.graph.hold_nothing_out();
  config.train.init = path;
  config.train.freeze = false;
  config.train.epochs = kFromGraph;
  config.optimizer.lr = brief_rate(*config.update);
  return config;
}

// Null if the change of `key` has its effect.
const char* why_idle(const std::string& key, const Config& given, const Graph& known, bool has_rows) {
  constexpr const char* kOfWholeGraph = "it holds for the whole graph; to change it, train a new run from the files";
  const Config::Graph& graph = given.graph;
  const KindPair link = known.kinds.main_link();
  if (key == "graph.path") return "the rows come after the run, as in `rwne update RUN NEW_ROWS`";
  if (is_one_of(key, {"graph.holdout", "graph.holdout_by"}))
    return "it trains on all its rows; score it with --test FILE";
  if (key == "train.init" && !given.train.init.empty()) return "it starts from its own earlier run, or with --afresh";
  if (is_one_of(key, {"graph.links", "graph.share"}) ||
      (key == "graph.directed" && graph.directed == !known.directed) ||
      (key == "graph.sides" && graph.sides == (!known.kinds.exist() || link.source == link.target)) ||
      (key == "graph.weighted" && graph.weighted == false && known.weighted()) ||
      (key == "graph.relation" && graph.relation != "auto" && (graph.relation == "none") != known.relations.empty()))
    return kOfWholeGraph;
  const bool is_of_rows = key.starts_with("graph.") && !names_files(key) &&
                          !is_one_of(key, {"graph.encoding", "graph.comments", "graph.holdout_seed"});
  if (is_of_rows && !has_rows && graph.test.empty()) return "it says how new rows are read, and there are none";
  if (key.starts_with("features.") && find_option(key).on_resume == OnResume::kFree && graph.features.empty())
    return "it says how features are read; give them again with --features";
  if (key.starts_with("features.") && graph.features.empty() && !known.features.exist())
    return "the run has no features";
  if (key.starts_with("model.init_") && !given.train.init.empty()) return "it is for a random start; add --afresh";
  return nullptr;
}

}  // namespace

Config config_for_update(const RunFolder& earlier) {
  const Config own = earlier.config();
  if (own.graph.holds_out_by_time()) {
    fail_at(earlier.path().string(), 0,
            "this run was trained without its newest rows, and keeps only some of them; update one that holds none "
            "out, or that has graph.holdout_by=random");
  }
  Config config = settings_of(earlier);
  if (migrate::has_fitted_half_life(earlier)) config.chosen.insert("walk.half_life");
  return config;
}

void require_honoured(const RunFolder& earlier, const Config& given, const Graph& known, bool has_rows) {
  const Config own = settings_of(earlier);
  if (given.graph.time.empty() != own.graph.time.empty())
    throw InputError("the run and the new rows must both have times, or neither; to change that, train a new run");
  if (given.graph.position.empty() != own.graph.position.empty())
    throw InputError("the run and the new rows must both have positions, or neither; to change that, train a new run");
  if (!given.graph.features.empty() && own.features.dim == 0 && !given.train.init.empty())
    throw InputError("the run has no features, so its vectors have no place for them; add --afresh");
  for (const Option& option : options()) {
    if (option.load(given) == option.load(own)) continue;
    if (const char* why = why_idle(option.key, given, known, has_rows))
      throw InputError("an update cannot honour {}={}: {}", option.key, dump_json(option.load(given)), why);
  }
}

std::optional<std::string> changed_key(const RunFolder& earlier, const Config& given) {
  const Config own = settings_of(earlier);
  for (const Option& option : options()) {
    const bool is_its_own = is_one_of(option.key, {"train.init", "train.freeze", "optimizer.lr"});
    if (option.on_resume == OnResume::kFixed && !is_its_own && option.load(given) != option.load(own))
      return option.key;
  }
  return std::nullopt;
}

bool has_own_training(const Config& given) {
  return given.train.epochs != kFromGraph || (given.update && given.optimizer.lr != brief_rate(*given.update));
}

Config config_for_effort(Config config, Effort effort) {
  if (!config.update) throw InputError("these are not the settings of an update; start from config_for_update()");
  Config::Update& update = *config.update;
  const Config earlier = RunFolder(update.earlier).config();
  const bool brings_features = !config.graph.features.empty();
  if (!brings_features) config.graph.set_feature_files(earlier.graph.feature_files());
  if (effort == Effort::kNone) {
    config.train.init = earlier.train.init;
    config.train.freeze = earlier.train.freeze;
    config.train.epochs = earlier.train.epochs;
    config.optimizer.lr = earlier.optimizer.lr;
    return config;
  }
  const std::int64_t given_epochs = config.train.epochs;
  const bool is_full = update.is_full = effort == Effort::kFull;
  if (is_full && !config.train.freeze) {
    for (const std::string& key : config.chosen) find_option(key).store(config, "auto");
    if (config.chosen.contains("train.epochs")) update.full_epochs = kFromGraph;
    if (brings_features && config.train.init.empty() && config.features.dim == 0) config.features.dim = kFromGraph;
  }
  const std::int64_t usual_epochs = is_full ? update.full_epochs : std::min(update.full_epochs, kMostBriefEpochs);
  config.train.epochs = given_epochs == kFromGraph ? usual_epochs : given_epochs;
  if (is_full && config.optimizer.lr == brief_rate(update)) config.optimizer.lr = update.full_rate;
  return config;
}

}  // namespace rwne
