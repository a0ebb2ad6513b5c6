#include "rwne/experiment/results.h"

#include "rwne/evaluate/evaluate.h"
#include "rwne/experiment/plan.h"
#include "rwne/support/table_writer.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::string csv_cell(const Json& value) { return spreadsheet_cell(value_text(value), ','); }

}  // namespace

std::size_t Results::count(const std::string& status) const {
  return static_cast<std::size_t>(
      std::count_if(runs.begin(), runs.end(), [&](const RunResult& run) { return run.status == status; }));
}

std::vector<std::string> Results::measure_names() const {
  std::vector<std::string> names;
  for (const RunResult& run : runs) {
    for (const auto& item : run.measures.items()) {
      if (is_score(item.key()) && !contains(names, item.key())) names.push_back(item.key());
    }
  }
  names.emplace_back("train_seconds");
  return names;
}

std::vector<SettingSummary> Results::by_setting() const {
  const std::vector<std::string> names = measure_names();
  std::vector<SettingSummary> summaries;
  for (auto run = runs.begin(); run != runs.end();) {
    SettingSummary& summary = summaries.emplace_back(SettingSummary{&*run, 0, {}});
    std::map<std::string, std::vector<double>> samples;
    for (; run != runs.end() && run->setting == summary.first->setting; ++run) {
      summary.runs += run->status == "done" ? 1 : 0;
      for (const std::string& measure : names) {
        if (run->measures.value(measure, Json()).is_number()) samples[measure].push_back(run->measures[measure]);
      }
    }
    for (const auto& [measure, values] : samples) summary.measures[measure] = spread_of(values);
  }
  return summaries;
}

std::string results_csv(const Results& results) {
  std::vector<std::string> measures = results.measure_names();
  measures.insert(measures.end(), {"pairs", "loss"});
  std::string csv;
  const auto add = [&](const Json& cell) { csv += csv_cell(cell) + ','; };
  for (const auto& names : {results.keys, {"seed"}, measures, {"status", "error", "run"}})
    std::for_each(names.begin(), names.end(), add);
  csv.back() = '\n';
  for (const RunResult& run : results.runs) {
    if (run.status == "pending") continue;
    for (const std::string& key : results.keys) add(run.values.at(key));
    add(run.seed);
    for (const std::string& name : measures) add(run.measures.value(name, Json("")));
    for (const std::string& text : {run.status, run.error, run.folder}) add(text);
    csv.back() = '\n';
  }
  return csv;
}

std::string spread_text(const std::string& measure, Spread spread, std::size_t runs) {
  const int digits = is_score(measure) ? 4 : 2;
  if (runs < 2) return fmt::format("{:.{}f}", spread.mean, digits);
  return fmt::format("{0:.{2}f} ± {1:.{2}f}", spread.mean, spread.deviation, digits);
}

std::vector<std::vector<std::string>> summary_rows(const Results& results) {
  const std::vector<std::string> measures = results.measure_names();
  std::vector<std::vector<std::string>> rows;
  for (const SettingSummary& summary : results.by_setting()) {
    std::vector<std::string>& row = rows.emplace_back();
    for (const std::string& key : results.keys) row.push_back(value_text(summary.first->values.at(key)));
    row.push_back(std::to_string(summary.runs));
    for (const std::string& name : measures) {
      const auto found = summary.measures.find(name);
      row.push_back(found == summary.measures.end() ? "-" : spread_text(name, found->second, summary.runs));
    }
  }
  return rows;
}

std::string summary_text(const Results& results) {
  std::vector<std::vector<std::string>> rows = summary_rows(results);
  std::vector<std::string>& header = *rows.insert(rows.begin(), results.keys);
  header.emplace_back("runs");
  for (const std::string& measure : results.measure_names()) header.push_back(measure);
  std::vector<std::size_t> widths(rows[0].size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i + 1 < row.size(); ++i) text += fmt::format("{:<{}}  ", row[i], widths[i]);
    text += row.back() + '\n';
  }
  return text;
}

}  // namespace rwne
