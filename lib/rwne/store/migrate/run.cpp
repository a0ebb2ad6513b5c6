#include "rwne/store/migrate/run.h"

#include "rwne/input/read_json.h"
#include "rwne/store/migrate/config.h"
#include "rwne/store/run_files.h"
#include "rwne/support/text.h"

namespace rwne::migrate {

namespace {

// A column's name holds even if a later export has more columns.
std::string setting_for_column(const std::string& described) {
  const std::size_t open = described.find(" (");
  const bool has_name = open != std::string::npos && described.size() > open + 3;
  return has_name ? described.substr(open + 2, described.size() - open - 3) : number_in(described);
}

Json settings_in(const Json& summary) {
  const auto text = [&](const char* key) { return summary.value(key, Json()).is_string() ? summary[key] : Json(); };
  Json settings = Json::object();
  if (text("source_column").is_null()) return settings;
  settings["graph.source"] = setting_for_column(text("source_column"));
  settings["graph.target"] = setting_for_column(text("target_column"));
  // No rule chose a column where the weights stand in networkx's dicts, and graph.weight then names their key.
  for (const std::string decision : summary.value("decisions", Json::array())) {
    if (decision.starts_with("weights:")) settings["graph.weight"] = setting_for_column(text("weight_column"));
  }
  if (text("weight_column").is_null()) settings["graph.weighted"] = false;
  if (!text("date_order").is_null()) settings["graph.date_order"] = text("date_order");
  return settings;
}

// Version 1 of ranking.json knows a weight by its place in these lists.
constexpr std::string_view kBasicSignals =
    "cosine cosine_squared cosine_to_items cosine_to_nearest_item log_degree log_degree_squared log_two_steps "
    "log_three_steps log_damped_steps root_of_steps";
constexpr std::string_view kFurtherSignals =
    "soft_cosine_to_items sharp_cosine_to_items cosine_to_its_neighbours soft_cosine_to_its_neighbours "
    "sharp_cosine_to_its_neighbours cosine_by_items damped_steps_by_items degree_by_items cosine_to_latest_items "
    "log_quick_trend log_trend log_slow_trend log_active log_last_week log_age log_idle trend_by_items "
    "trend_by_idle_asker degree_by_idle_asker";

Json by_name(const Json& weights, std::string_view names, Json named = Json::object()) {
  std::size_t place = 0;
  for (const std::string_view name : split(names, ' ')) named[std::string(name)] = weights.at(place++).get<float>();
  return named;
}

Json upgraded_ranking(const Json& saved) {
  if (saved.is_string()) return {{"why_usual", saved}};
  // Release 0.1 kept a plain list, and the usual weights without their reason, so that is found again.
  if (saved == Json(std::array<float, 10>{4, 0, 1, 0, 0.3F, 0, 0.3F, 0.4F, 0, 0})) return nullptr;
  Json ranking{{"weights", by_name(saved.is_array() ? saved : saved.at("weights"), kBasicSignals)}};
  for (const char* key : {"all", "without_vectors"}) {
    if (!saved.contains(key) || saved[key].is_null()) continue;
    ranking[key] = by_name(saved[key].at("further"), kFurtherSignals, by_name(saved[key].at("basic"), kBasicSignals));
  }
  return ranking;
}

}  // namespace

Json upgraded_record(Json record, const std::filesystem::path& folder) {
  const int version = record.value("version", 1);
  if (version == kRunFormat) return record;
  if (version == 2)  // Only checkpoints have it.
    fail_at((folder / kRecordFile).string(), 0, "this release knows no run of format version 2; use a newer rwne");
  Json& summary = record["graph"];
  if (!summary.contains("kinds")) summary["kinds"] = summary.value("sides", Json());
  Json settings = settings_in(summary);
  record.update({{"version", kRunFormat},
                 {"stands_alone", version > 1},
                 {"reading", std::move(settings)},
                 {"file_checksums", Json::object()},
                 {"edition", read_json(folder / kConfigFile).value("/graph/rules"_json_pointer, 1)}});
  return record;
}

Json upgraded_result(const Json& saved) {
  if (saved.at("version") != 1) return nullptr;
  const bool is_ranking = has(saved.at("key").get<std::string>(), " ");  // Scores count for one release only.
  return {{"key", saved["key"]}, {"result", is_ranking ? upgraded_ranking(saved.at("result")) : Json()}};
}

}  // namespace rwne::migrate
