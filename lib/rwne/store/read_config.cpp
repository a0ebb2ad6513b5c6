#include "rwne/store/read_config.h"

#include "rwne/input/containers/text_source.h"
#include "rwne/store/migrate/config.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

constexpr std::ptrdiff_t kMostListsInConfig = 1000;  // It also bounds how deep an unchecked parse may nest.

std::uint64_t line_of_key(std::string_view text, std::string_view key) {
  std::size_t position = text.find(fmt::format("\"{}\"", key));
  if (position == std::string_view::npos) {
    position = 0;
    for (const std::string_view part : split(key, '.')) position = text.find(fmt::format("\"{}\"", part), position);
  }
  if (position == std::string_view::npos) return 0;
  return 1 + static_cast<std::uint64_t>(std::count(text.begin(), text.begin() + position, '\n'));
}

// Records, one after another, or a first key that is no config's and that has a column, a list of records or a schema.
bool starts_like_table(std::string_view json) {
  const std::size_t end_of_key = json.find("\":");
  if (!json.starts_with("{\"") || end_of_key == std::string_view::npos) return false;
  if (has(json, "}{\"") || has(json, "\"data\":[")) return true;
  const std::string_view key = json.substr(2, end_of_key - 2);
  const std::string_view value = json.substr(end_of_key + 2);
  const bool is_indexed = parse_count(key) || (value.starts_with("{\"") && value.size() > 2 && is_digit(value[2]));
  return is_indexed || (value.starts_with('[') && !has(key, ".") && !is_one_of(key, {"seeds", "vary", "grid"}));
}

// graph.links and graph.nodes have the names of a JSON graph's lists, but they list files.
bool lists_tables(std::string_view text) {
  const Json whole = Json::parse(text, nullptr, false, true);
  if (!whole.is_object() || whole.contains("nodes") || whole.contains("links") || whole.contains("edges")) return false;
  const Json graph = whole.value("graph", Json());
  if (!graph.is_object() || graph.contains("edges")) return false;
  const Json links = graph.value("links", Json::array());
  const Json nodes = graph.value("nodes", Json::array());
  if (!links.empty()) return links.is_array() && (links[0].contains("path") || links[0].contains("targets"));
  return nodes.is_array() &&
         (nodes.empty() ? graph.contains("links") || graph.contains("nodes") : nodes[0].is_string());
}

}  // namespace

Config read_config(const fs::path& path, const fs::path& data_dir, Config base) {
  TextSource source{ByteSource(path)};
  const std::string text = source.read_all(limits::kConfigBytes);
  const Json object = parse_json(text, source.name());
  require_format(object, "version", kConfigFormat, source.name());
  try {
    migrate::apply_stored_config(base, object, {fs::absolute(path).parent_path(), data_dir},
                                 migrate::record_beside(path));
  } catch (const SettingError& error) {
    fail_at(source.name(), line_of_key(text, error.key), error.what());
  }
  base.own_file = path;
  return base;
}

bool is_config_file(const fs::path& path) {
  if (is_stream(path) || !path_exists(path)) return path.extension() == ".json";
  ByteSource bytes(path);
  std::string start(bytes.peek());
  if (std::count(start.begin(), start.end(), '[') < kMostListsInConfig && lists_tables(start)) return true;
  std::erase_if(start, [](char c) { return static_cast<signed char>(c) <= ' '; });
  const auto holds = [&](const char* text) { return has(start, text); };
  const std::array signs_of_graph{"\"links\":", "\"edges\":", "\"nodes\":[", "\"adjacency\":", "\"elements\":"};
  if (std::any_of(signs_of_graph.begin(), signs_of_graph.end(), holds) || start.starts_with("[[") ||
      start.starts_with("[{"))
    return false;
  if (starts_like_table(start)) return false;
  const bool opens_with_comment = (start.starts_with("//") || start.starts_with("/*")) && holds("{\"");
  return path.extension() == ".json" || (start.starts_with('{') && path.extension() != ".jsonl") || opens_with_comment;
}

}  // namespace rwne
