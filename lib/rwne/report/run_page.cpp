#include "rwne/config/config_json.h"
#include "rwne/evaluate/evaluate.h"
#include "rwne/experiment/plan.h"
#include "rwne/report/html.h"
#include "rwne/report/map_figure.h"
#include "rwne/report/plot.h"
#include "rwne/report/report_pages.h"
#include "rwne/store/metrics.h"
#include "rwne/store/stored_vectors.h"

namespace rwne {
namespace {

constexpr std::size_t kCurvePoints = 400;

std::string graph_section(const Json& summary) {
  std::vector<std::pair<std::string, std::string>> entries;
  for (std::string key : {"nodes", "edges", "directed", "weighted", "format", "repeats_merged", "self_loops_dropped",
                          "zero_weights_dropped", "dead_ends", "held_out_edges"}) {
    Json value = summary.value(key, Json());
    if (value.is_boolean()) value = value ? "yes" : "no";
    std::replace(key.begin(), key.end(), '_', ' ');
    entries.emplace_back(key, value_text(value));
  }
  return html::section("Graph", html::facts(entries));
}

std::string scores_section(const Json& scores) {
  std::vector<std::pair<std::string, std::string>> entries;
  for (const auto& item : scores.items()) {
    if (!is_score(item.key())) continue;
    const std::string deviation = scores.value(item.key() + "_std", 0.0) > 0
                                      ? fmt::format(" ± {:.3f}", scores[item.key() + "_std"].get<double>())
                                      : "";
    entries.emplace_back(measure_title(item.key()), fmt::format("{:.3f}{}", item.value().get<double>(), deviation));
  }
  return html::section("Scores", html::facts(entries),
                       entries.empty() ? "None: scores need the graph or its labels." : lost_comparisons(scores));
}

std::string loss_section(const std::vector<Json>& metrics, const Config& config) {
  if (metrics.empty()) return html::section("Loss", "", "No epoch has ended yet.");
  std::string figures;
  for (const auto& [field, label, weight] :
       {std::tuple("local_loss", "local term (γ) per pair", config.loss.gamma),
        std::tuple("global_loss", "global term (λ) per pair", config.global_weight()),
        std::tuple("global_loss", "relation term per pair", config.relations.weight)}) {
    if (weight <= 0) continue;
    Plot plot{Plot::Style::kLines, "epoch", label, {}, {{}}};
    const std::size_t stride = metrics.size() / kCurvePoints + 1;
    for (std::size_t i = 0; i < metrics.size(); ++i) {
      if (i % stride == 0 || i + 1 == metrics.size())
        plot.series[0].points.push_back({metrics[i].value("epoch", 0.0), metrics[i].value(field, 0.0), 0, ""});
    }
    figures += plot.html();
  }
  return html::section("Loss", "<div class=\"plots\">" + figures + "</div>");
}

std::string time_section(const Json& times) {
  if (times.empty()) return "";
  std::vector<std::string> header{"rank"};
  header.insert(header.end(), kPhaseNames.begin(), kPhaseNames.end());
  std::vector<std::vector<std::string>> rows;
  for (const Json& of_rank : times) {
    std::vector<std::string> row{std::to_string(rows.size())};
    for (const char* phase : kPhaseNames) row.push_back(fmt::format("{:.3f}", of_rank.at(phase).get<double>()));
    rows.push_back(std::move(row));
  }
  return html::section("Time", html::sortable_table(header, rows),
                       "Seconds of each process. Sampling is the wait for the loader, whose own work runs beside the "
                       "rest. Packing prepares rows for other ranks, and waiting is for them and the network.");
}

std::string config_section(const Config& config) {
  const Json sections = config_to_json(config);
  std::string list = "<dl class=\"config\">";
  for (const auto& section : sections.items()) {
    if (!section.value().is_object()) continue;
    list += fmt::format("<dt>{}</dt><dd>", section.key());
    for (const auto& item : section.value().items())
      list += fmt::format("<span>{} <b>{}</b></span> ", item.key(), html::escape(dump_json(item.value())));
    list += "</dd>";
  }
  return html::section("Config", list + "</dl>");
}

}  // namespace

std::string run_page(const RunFolder& run, const std::string& title_column, const Hooks& hooks) {
  Config config = run.config();
  const std::vector<Json> metrics = read_metrics(run.path());
  std::string content;
  if (has_vectors(run)) {
    const Answerer answerer(run.path(), hooks);
    const Dataset dataset = answerer.dataset(hooks);
    content = scores_section(evaluate(answerer, dataset, config, hooks)) +
              map_section(answerer, dataset.labels, answerer.titles(title_column), hooks);
  } else {
    content = html::section("Scores and map", "", "This run has no checkpoint, so there are no vectors to show.");
  }
  content += loss_section(metrics, config) + time_section(total_times(metrics)) +
             graph_section(run.record().at("graph")) + config_section(config);
  const std::string subtitle =
      fmt::format("{} of {} epochs in {:.2f} s · seed {} · graph checksum {}", metrics.size(), config.train.epochs,
                  metrics.empty() ? 0 : metrics.back().value("seconds", 0.0), config.train.seed, run.graph_checksum());
  return html::page("Run " + std::filesystem::canonical(run.path()).filename().string(), subtitle, content);
}

}  // namespace rwne
