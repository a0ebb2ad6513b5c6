#include "rwne/config/config_json.h"

#include <cstdlib>

#include "rwne/config/links.h"
#include "rwne/config/options.h"
#include "rwne/support/error.h"
#include "rwne/support/files.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

bool is_section(const std::string& key) {
  return std::any_of(options().begin(), options().end(),
                     [&](const Option& option) { return option.key.starts_with(key + "."); });
}

// `value` is a path, a link, or a list of either.
Json with_found_files(Json value, const SearchPath& search) {
  if (value.is_string()) return search.resolve(value.get<std::string>());
  if (value.is_object() && value.contains("path")) value["path"] = with_found_files(value["path"], search);
  for (std::size_t i = 0; value.is_array() && i < value.size(); ++i) value[i] = with_found_files(value[i], search);
  return value;
}

// `key` is an option or, with an object as its value, a section.
void apply_setting(Config& config, const std::string& key, const Json& value, const SearchPath& search) {
  if (value.is_object() && !has(key, ".") && (is_section(key) || !value.empty())) {
    for (const auto& item : value.items()) apply_setting(config, key + "." + item.key(), item.value(), search);
    return;
  }
  try {
    if (is_section(key)) throw InputError("{} is a section; give it an object, as in \"{}\": {{...}}", key, key);
    option_to_set(key, config).assign(config, names_files(key) ? with_found_files(value, search) : value);
  } catch (const InputError& error) {
    throw SettingError(key, error.what());
  }
}

}  // namespace

bool names_files(const std::string& key) {
  return is_one_of(key, {"graph.path", "graph.labels", "graph.features", "graph.links", "graph.nodes", "graph.test",
                         "train.init"}) ||
         (key.starts_with("graph.links.") && key.ends_with(".path"));
}

std::string SearchPath::resolve(const std::string& path) const {
  if (path.empty() || path == "-") return path;
  const char* variable = std::getenv("RWNE_DATA");
  for (const fs::path& folder : {beside, data_dir, fs::path(variable != nullptr ? variable : "")}) {
    if (!folder.empty() && path_exists(folder / path)) return fs::absolute(folder / path);
  }
  return path;
}

void apply_config(Config& config, const Json& object, const SearchPath& search) {
  for (const auto& item : object.items()) {
    if (is_one_of(item.key(), {"base", "grid", "vary", "seeds"})) {
      throw SettingError(item.key(), "this is an experiment, not the config of one run; use `rwne experiment`");
    }
    if (!is_one_of(item.key(), {"$schema", "version", "description"})) {
      apply_setting(config, item.key(), item.value(), search);
    }
  }
}

Config with_open_keys(Config config, const Json& settings) {
  for (const auto& item : settings.items()) {
    const Option& option = find_option(item.key());
    if (option.load(config) == option.default_value) option.assign(config, item.value());
  }
  return config;
}

Json config_to_json(const Config& config) {
  Json object = {{"version", kConfigFormat}};
  for (const Option& option : options()) {
    const std::size_t dot = option.key.find('.');
    object[option.key.substr(0, dot)][option.key.substr(dot + 1)] = option.load(config);
  }
  return object;
}

void require_input_files(const Config& config) {
  if (config.graph.path.empty()) throw InputError("no graph is given; pass --graph FILE or set graph.path");
  std::vector<std::string> paths;
  for (const auto& file : config.graph.graph_files()) paths.insert(paths.begin(), file.second);
  paths.push_back(config.graph.labels);
  paths.push_back(config.graph.test);
  paths.insert(paths.end(), config.graph.nodes.begin(), config.graph.nodes.end());
  for (const std::string& path : paths) {
    if (path.empty() || path == "-" || path_exists(path)) continue;
    fail_at(
        path, 0,
        "no such file; check the path. For the paper's graphs, run `scripts/fetch_data.py DIR` and set RWNE_DATA=DIR");
  }
}

}  // namespace rwne
