#include <fmt/ranges.h>

#include "rwne/evaluate/evaluate.h"
#include "rwne/experiment/best.h"
#include "rwne/experiment/plan.h"
#include "rwne/report/html.h"
#include "rwne/report/plot.h"
#include "rwne/report/report_pages.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// A config file goes by its name alone, and a labelled graph by its path; the table has the whole value.
std::string short_text(const Json& value) {
  if (value.is_object() && value.contains("path") && value.size() == 1 + value.count("labels")) {
    const std::filesystem::path path = value_text(value["path"]);
    return path.stem() == "edges" && path.has_parent_path() ? path.parent_path() : path;
  }
  const std::string text = value_text(value);
  return value.is_string() && text.ends_with(".json") ? std::filesystem::path(text).stem().string() : text;
}

std::string settings_section(const Results& results) {
  std::vector<std::string> header = results.keys;
  header.emplace_back("runs");
  const std::vector<std::string> measures = results.measure_names();
  std::transform(measures.begin(), measures.end(), std::back_inserter(header), measure_title);
  const std::optional<BestSetting> best = best_setting(results);
  const std::string note = "The table has the mean and deviation over seeds. Click a column's name to sort by it.";
  return html::section("Results", html::sortable_table(header, summary_rows(results)),
                       best ? best->verdict + " " + note : note);
}

std::string failures_section(const Results& results) {
  std::vector<std::vector<std::string>> rows;
  for (const RunResult& run : results.runs) {
    if (run.status == "failed") rows.push_back({dump_json(run.values), std::to_string(run.seed), run.error});
  }
  return rows.empty() ? "" : html::section("Failed runs", html::sortable_table({"setting", "seed", "error"}, rows));
}

// In a grid, each combination of the other keys is a series.
Plot plot_measure(const Results& results, const std::vector<const SettingSummary*>& settings, const std::string& key,
                  const std::string& measure) {
  Plot plot{Plot::Style::kMeasurements, key, measure_title(measure), {}, {}};
  const bool numeric = std::all_of(settings.begin(), settings.end(), [&](const SettingSummary* setting) {
    return setting->first->values.at(key).is_number();
  });
  std::vector<Json> categories;
  std::map<std::string, std::size_t> series_of;
  for (const SettingSummary* setting : settings) {
    const auto found = setting->measures.find(measure);
    if (found == setting->measures.end()) continue;
    Json others = results.is_grid ? setting->first->values : Json::object();
    others.erase(key);
    const auto [series, is_new] = series_of.emplace(dump_json(others), plot.series.size());
    if (is_new) {
      std::vector<std::string> parts;
      for (const auto& item : others.items()) parts.push_back(item.key() + " " + short_text(item.value()));
      plot.series.push_back({fmt::format("{}", fmt::join(parts, ", ")), {}});
    }
    const Json& value = setting->first->values.at(key);
    if (!numeric && !contains(categories, value)) {
      categories.push_back(value);
      plot.categories.push_back(short_text(value));
    }
    const double x =
        numeric ? value.get<double>()
                : static_cast<double>(std::find(categories.begin(), categories.end(), value) - categories.begin());
    plot.series[series->second].points.push_back(
        {x, found->second.mean, found->second.deviation,
         value_text(value) + ": " + spread_text(measure, found->second, setting->runs)});
  }
  for (Plot::Series& series : plot.series) {
    std::sort(series.points.begin(), series.points.end(),
              [](const Plot::Point& a, const Plot::Point& b) { return a.x < b.x; });
  }
  return plot;
}

std::string key_section(const Results& results, const std::vector<SettingSummary>& summaries, const std::string& key) {
  std::vector<const SettingSummary*> settings;
  for (const SettingSummary& summary : summaries) {
    if (results.is_grid || contains(summary.first->varied, key)) settings.push_back(&summary);
  }
  std::string figures;
  for (const std::string& measure : results.measure_names()) {
    const Plot plot = plot_measure(results, settings, key, measure);
    if (!plot.series.empty()) figures += plot.html();
  }
  return html::section(key, "<div class=\"plots\">" + figures + "</div>",
                       figures.empty() ? "No run has finished." : "Bars show one standard deviation over seeds.");
}

}  // namespace

std::string experiment_page(const Results& results) {
  const std::vector<SettingSummary> summaries = results.by_setting();
  std::string content = settings_section(results) + failures_section(results);
  for (const std::string& key : results.keys) content += key_section(results, summaries, key);
  const std::string counts = fmt::format("{} runs done, {} failed, {} pending.", results.count("done"),
                                         results.count("failed"), results.count("pending"));
  return html::page("Experiment " + results.name,
                    results.description.empty() ? counts : results.description + " " + counts, content);
}

}  // namespace rwne
