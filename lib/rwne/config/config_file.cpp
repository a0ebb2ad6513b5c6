#include "rwne/config/config_file.h"

#include <cstdlib>

#include "rwne/config/options.h"
#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"
#include "rwne/support/text_source.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

// Carries the key up to the caller that has the file's text, and so can find its line.
class SettingError : public InputError {
 public:
  SettingError(std::string setting, const char* message) : InputError("{}", message), key(std::move(setting)) {}
  std::string key;
};

std::uint64_t line_of_key(std::string_view text, std::string_view key) {
  std::size_t position = text.find(fmt::format("\"{}\"", key));
  if (position == std::string_view::npos) {
    position = 0;
    for (const std::string_view part : split(key, '.')) position = text.find(fmt::format("\"{}\"", part), position);
  }
  if (position == std::string_view::npos) return 0;
  return 1 + static_cast<std::uint64_t>(std::count(text.begin(), text.begin() + position, '\n'));
}

bool is_section(const std::string& key) {
  return std::any_of(options().begin(), options().end(),
                     [&](const Option& option) { return option.key.starts_with(key + "."); });
}

bool path_exists(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

}  // namespace

std::string SearchPath::resolve(const std::string& path) const {
  if (path.empty() || path == "-") return path;
  const char* variable = std::getenv("RWNE_DATA");
  for (const fs::path& folder : {beside, data_dir, fs::path(variable != nullptr ? variable : "")}) {
    if (!folder.empty() && path_exists(folder / path)) return fs::absolute(folder / path);
  }
  return path;
}

void apply_setting(Config& config, const std::string& key, const Json& value, const SearchPath& search) {
  if (value.is_object() && !has(key, ".") && (is_section(key) || !value.empty())) {
    for (const auto& item : value.items()) apply_setting(config, key + "." + item.key(), item.value(), search);
    return;
  }
  try {
    if (is_section(key)) throw InputError("{} is a section; give it an object, as in \"{}\": {{...}}", key, key);
    const Option& option = find_option(key);
    const bool is_path =
        value.is_string() && is_one_of(key, {"graph.path", "graph.labels", "graph.features", "train.init"});
    option.assign(config, is_path ? Json(search.resolve(value.get<std::string>())) : value);
  } catch (const InputError& error) {
    throw SettingError(key, error.what());
  }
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

Config read_config(const fs::path& path, const fs::path& data_dir, Config base) {
  TextSource source{ByteSource(path)};
  const std::string text = source.read_all(limits::kConfigBytes);
  const Json object = parse_json(text, source.name());
  require_format(object, "version", kConfigFormat, source.name());
  try {
    apply_config(base, object, {fs::absolute(path).parent_path(), data_dir});
  } catch (const SettingError& error) {
    fail_at(source.name(), line_of_key(text, error.key), error.what());
  }
  return base;
}

bool is_config_file(const fs::path& path) {
  if (is_stream(path) || !path_exists(path)) return is_stream(path) || path.extension() == ".json";
  ByteSource bytes(path);
  std::string start(bytes.peek());
  std::erase_if(start, [](char c) { return static_cast<signed char>(c) <= ' '; });
  const auto holds = [&](const char* text) { return has(start, text); };
  const std::array signs_of_graph{"\"links\":", "\"edges\":", "\"nodes\":[", "\"adjacency\":", "\"elements\":"};
  if (std::any_of(signs_of_graph.begin(), signs_of_graph.end(), holds) || start.starts_with("[[") ||
      start.starts_with("[{"))
    return false;
  const bool opens_with_comment = (start.starts_with("//") || start.starts_with("/*")) && holds("{\"");
  return path.extension() == ".json" || (start.starts_with('{') && path.extension() != ".jsonl") || opens_with_comment;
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
  for (const std::string& path : {config.graph.path, config.graph.labels, config.graph.features}) {
    if (path.empty() || path == "-" || path_exists(path)) continue;
    fail_at(
        path, 0,
        "no such file; check the path. For the paper's graphs, run `scripts/fetch_data.py DIR` and set RWNE_DATA=DIR");
  }
}

}  // namespace rwne
