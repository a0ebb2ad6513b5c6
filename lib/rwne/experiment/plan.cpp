#include "rwne/experiment/plan.h"

#include <fmt/ranges.h>

#include <map>

#include "rwne/config/options.h"
#include "rwne/config/presets.h"
#include "rwne/evaluate/evaluate.h"
#include "rwne/store/migrate/config.h"
#include "rwne/store/read_config.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostRuns = 10'000;

std::string values_text(const Json& values) {
  std::vector<std::string> parts;
  for (const auto& item : values.items()) parts.push_back(item.key() + "=" + value_text(item.value()));
  return fmt::format("{}", fmt::join(parts, " "));
}

class Planner {
 public:
  Planner(const fs::path& file, const fs::path& data_dir, std::vector<std::string> settings)
      : settings_(std::move(settings)), search_{fs::absolute(file).parent_path(), data_dir}, file_(read_json(file)) {
    require_format(file_, "version", kExperimentFormat, file);
    plan_.name = file.stem();
    path_ = file;
  }

  Plan make() {
    if (file_.contains("grid") && file_.contains("vary")) throw ContentError("both grid and vary are given; keep one");
    plan_.is_grid = !file_.contains("vary");
    plan_.description = value_text(file_.value("description", Json("")));
    plan_.score = value_text(file_.value("score", Json("")));
    if (!plan_.score.empty() && !is_score(plan_.score))
      throw ContentError("score cannot be {}; name one such as micro_f1, nmi, map, link_auc or recall_at_20",
                         quote(plan_.score));
    plan_.keep_checkpoints = value_text(file_.value("keep_checkpoints", Json("none")));
    if (!is_one_of(plan_.keep_checkpoints, {"none", "first_seed", "all"})) {
      throw ContentError("keep_checkpoints cannot be {}; it must be none, first_seed or all",
                         quote(plan_.keep_checkpoints));
    }
    const Json sweep = file_.value(plan_.is_grid ? "grid" : "vary", Json::object());
    if (!sweep.is_object())
      throw ContentError("a sweep maps keys to lists; write it as {{\"walk.alpha\": [0.1, 0.3]}}");
    for (const auto& item : sweep.items()) {
      require_list(item.key(), item.value());
      plan_.keys.push_back(item.key());
    }
    for (const std::string& setting : settings_) {
      const std::string key(trim(setting.substr(0, setting.find('='))));
      if (sweep.contains(key) || (key == "train.seed" && file_.contains("seeds")))
        throw ContentError("this experiment sweeps {}, so --set cannot fix it; change the file", key);
    }
    if (file_.contains("seeds")) require_list("seeds", file_["seeds"]);
    if (file_.contains("seeds") && sweep.contains("train.seed"))
      throw ContentError("both seeds and a sweep of train.seed are given; keep one");

    if (plan_.is_grid || sweep.empty()) add_grid(sweep, Json::object());
    for (const std::string& key : plan_.is_grid ? std::vector<std::string>() : plan_.keys) {
      for (const Json& value : sweep[key]) add_setting({{key, value}}, key);
    }
    return std::move(plan_);
  }

 private:
  static void require_list(const std::string& key, const Json& list) {
    if (!list.is_array() || list.empty() || list.size() > kMostRuns)
      throw ContentError("{} needs a list of 1 to {} values; write [...]", key, kMostRuns);
    for (auto value = list.begin(); value != list.end(); ++value) {
      if (std::find(list.begin(), value, *value) != value)
        throw ContentError("{} lists {} twice; keep one", key, quote(value_text(*value)));
    }
  }

  void add_grid(const Json& sweep, Json chosen) {
    if (chosen.size() == plan_.keys.size()) return add_setting(chosen, "");
    const std::string& key = plan_.keys[chosen.size()];
    for (const Json& value : sweep[key]) {
      chosen[key] = value;
      add_grid(sweep, chosen);
    }
  }

  void apply_layer(Config& config, const Json& layer) const {
    const bool is_built_in = layer.is_string() && contains(preset_names(), layer.get<std::string>()) &&
                             !fs::is_regular_file(search_.beside / layer.get<std::string>());
    if (is_built_in) {
      config = preset_config(layer, config, search_.data_dir);
    } else if (layer.is_string()) {
      config = read_config(search_.beside / layer.get<std::string>(), search_.data_dir, config);
    } else if (layer.is_object()) {
      migrate::apply_stored_config(config, layer, search_);
    } else if (!layer.is_null()) {
      throw ContentError("base and preset cannot be {}; give a path or a config object", quote(dump_json(layer)));
    }
  }

  static void set_generator(PlannedRun& run, const std::string& key, const Json& value) {
    GeneratorOptions& options = run.generated ? *run.generated : run.generated.emplace();
    if (!kind::integer(0, INT32_MAX).accepts(value)) throw ContentError("{} must be a whole number", key);
    if (key == "generate.degree") {
      options.degree = value;
    } else if (key == "generate.nodes") {
      options.nodes = value;
    } else if (key == "generate.communities") {
      options.communities = value;
    } else if (key == "generate.seed") {
      options.seed = value;
    } else {
      throw ContentError("unknown key {}; generate has nodes, degree, communities and seed", quote(key));
    }
  }

  // Later layers win: base, preset, the file's own sections, then the swept keys.
  PlannedRun configure(const Json& chosen) const {
    PlannedRun run;
    for (const char* layer : {"base", "preset"})
      apply_layer(run.config, chosen.value(layer, file_.value(layer, Json())));
    for (const Json* settings : {&file_, &chosen}) {
      for (const auto& item : settings->items()) {
        const std::string& key = item.key();
        if (is_one_of(key, {"base", "preset", "grid", "vary", "seeds", "keep_checkpoints", "score", "description",
                            "version", "$schema"}))
          continue;
        if (key == "generate" && item.value().is_object()) {
          for (const auto& part : item.value().items()) set_generator(run, "generate." + part.key(), part.value());
        } else if (key.starts_with("generate.")) {
          set_generator(run, key, item.value());
        } else if (settings == &file_ && !has(key, ".") && !config_to_json(run.config).contains(key)) {
          throw ContentError(
              "unknown key {}; an experiment has base, preset, grid or vary, seeds, generate, keep_checkpoints and "
              "config sections",
              quote(key));
        } else {
          migrate::apply_stored_config(run.config, {{key, item.value()}}, search_);
        }
      }
    }
    for (const std::string& setting : settings_) run.config.set(setting);
    run.config.own_file = path_;
    run.config.validate();
    if (run.generated) check_generator_options(*run.generated);
    for (const std::string& key : plan_.keys) {
      const auto option =
          std::find_if(options().begin(), options().end(), [&](const Option& known) { return known.key == key; });
      const Json unswept = option != options().end() ? option->load(run.config) : file_.value(key, Json());
      run.values[key] = chosen.value(key, unswept);
    }
    return run;
  }

  void add_setting(const Json& chosen, const std::string& varied) {
    PlannedRun run;
    try {
      run = configure(chosen);
    } catch (const InputError& error) {
      throw ContentError("{}{}", chosen.empty() ? "" : fmt::format("with {}: ", values_text(chosen)), error.what());
    }
    // With `vary`, the base lies on several curves, and runs once.
    bool known = false;
    for (std::size_t i = 0; !varied.empty() && i < plan_.runs.size(); ++i) {
      if (plan_.runs[i].values != run.values) continue;
      plan_.runs[i].varied.push_back(varied);
      known = true;
    }
    if (known) return;
    if (!varied.empty()) run.varied.push_back(varied);
    run.setting = plan_.runs.empty() ? 0 : plan_.runs.back().setting + 1;
    for (const Json& seed : file_.value("seeds", Json::array({run.config.train.seed}))) {
      if (plan_.runs.size() == kMostRuns)
        throw ContentError("more runs than the limit of {}; sweep fewer values", kMostRuns);
      find_option("train.seed").assign(run.config, seed);
      plan_.runs.push_back(run);
    }
  }

  std::vector<std::string> settings_;
  SearchPath search_;
  fs::path path_;
  Json file_;
  Plan plan_;
};

}  // namespace

Plan read_plan(const fs::path& file, const fs::path& data_dir, const std::vector<std::string>& settings) {
  Planner planner(file, data_dir, settings);
  try {
    return planner.make();
  } catch (const InputError& error) {
    fail_at(file.string(), 0, error.what());
  }
}

std::string value_text(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  return value.is_null() ? "none" : dump_json(value);
}

std::string describe_run(const PlannedRun& run) {
  Json values = run.values;
  values["seed"] = run.config.train.seed;
  return values_text(values);
}

}  // namespace rwne
