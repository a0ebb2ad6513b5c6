#include "rwne/store/migrate/config.h"

#include <fstream>

#include "rwne/store/run_files.h"

namespace rwne::migrate {

namespace {

// Removes graph.rules, in either spelling. A value that never was one stays, and is refused as any unknown key is.
std::optional<int> take_edition(Json& object) {
  const bool is_nested = object.contains("graph") && object["graph"].contains("rules");
  Json& holder = is_nested ? object["graph"] : object;
  const char* key = is_nested ? "rules" : "graph.rules";
  const Json value = holder.contains(key) ? holder[key] : Json();
  if (!value.is_number_integer() || value < 1 || value > kLastEdition) return std::nullopt;
  holder.erase(key);
  return value.get<int>();
}

Config with_settings_of_edition(int edition, const Json& record, Config config) {
  const Json summary = record.is_object() ? record.value("graph", Json()) : Json();
  const bool found_one_kind = summary.is_object() && summary.value("sides", Json()).is_null();
  Json settings = Json::object();
  if (edition < 2 || (edition < 4 && found_one_kind)) settings["graph.sides"] = false;
  if (edition < 3) settings["graph.list_separator"] = "none";
  if (edition < 3 && config.graph.path.ends_with(".xlsx")) settings["graph.sheet"] = 1;
  if (edition < 4 && !config.graph.features.empty()) settings["features.new_nodes"] = false;
  return with_open_keys(std::move(config), settings);
}

// For a run from before relations.
Config with_edges_that_only_link(Config config) {
  const Json settings{
      {"graph.relation", "none"}, {"graph.dislike_below", "none"}, {"walk.both_ways", false}, {"relations.weight", 0}};
  config.graph.holds_out_pairs = true;
  return with_open_keys(std::move(config), settings);
}

}  // namespace

Json record_beside(const std::filesystem::path& file) {
  if (file.filename() != kConfigFile) return nullptr;
  const Json record = Json::parse(std::ifstream(file.parent_path() / kRecordFile), nullptr, false);
  return record.contains("graph_checksum") ? record : Json();
}

void apply_stored_config(Config& config, Json object, const SearchPath& search, const Json& record) {
  // A run stores every key, so one without this section came before features, and maybe before graph.rules.
  const bool is_before_features = !record.is_null() && !object.contains("features");
  const int edition = take_edition(object).value_or(is_before_features ? 1 : kLastEdition);
  apply_config(config, object, search);
  if (is_before_features) config.features.dim = 0;
  config = with_settings_of_edition(edition, record, config);
  if (!record.is_null() && !object.contains("relations")) config = with_edges_that_only_link(config);
}

Config reading_like(const Json& record, Config config) {
  if (!record.at("graph").contains("relations")) config = with_edges_that_only_link(config);
  return with_settings_of_edition(record.value("edition", kLastEdition), record, std::move(config));
}

}  // namespace rwne::migrate
