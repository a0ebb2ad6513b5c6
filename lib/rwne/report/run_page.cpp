#include <fmt/ranges.h>

#include <numeric>

#include "rwne/config/config_json.h"
#include "rwne/evaluate/evaluate.h"
#include "rwne/experiment/plan.h"
#include "rwne/report/html.h"
#include "rwne/report/node_map.h"
#include "rwne/report/plot.h"
#include "rwne/report/report_pages.h"
#include "rwne/store/metrics.h"
#include "rwne/store/stored_vectors.h"
#include "rwne/support/random.h"

namespace rwne {
namespace {

constexpr std::size_t kMapNodes = 3000;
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

// The largest classes get a series each. Returns every class's series; the others share the last.
std::vector<std::size_t> add_class_series(const Labels& labels, Plot& plot) {
  std::vector<std::size_t> sizes(labels.classes.size());
  for (const NodeId label : labels.members) ++sizes[label];
  std::vector<std::size_t> order(sizes.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return sizes[a] > sizes[b]; });
  order.resize(std::min(order.size(), Plot::kDistinctSeries));
  std::sort(order.begin(), order.end(),
            [&](std::size_t a, std::size_t b) { return labels.classes[a] < labels.classes[b]; });
  std::vector<std::size_t> series_of(sizes.size(), order.size());
  for (const std::size_t label : order) {
    series_of[label] = plot.series.size();
    plot.series.push_back({std::string(labels.classes[label]), {}, false});
  }
  return series_of;
}

std::string map_section(const Vectors& vectors, const std::optional<Labels>& labels, const Titles& titles) {
  const std::size_t nodes = vectors.names.size();
  const Permutation shuffle(nodes, Random(1, Stream::kReport));
  std::vector<NodeId> rows(std::min(nodes, kMapNodes));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = static_cast<NodeId>(shuffle[i]);
  const auto places = map_to_plane(vectors.values.view(), rows);

  Plot plot{Plot::Style::kMap, "t-SNE 1", "t-SNE 2", {}, {}};
  const std::vector<std::size_t> series_of = labels ? add_class_series(*labels, plot) : std::vector<std::size_t>();
  plot.series.push_back({labels ? "other or no label" : "", {}, labels.has_value()});
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::string hover(vectors.names[rows[i]]);
    std::size_t series = plot.series.size() - 1;
    if (const auto labelled = labels ? labels->nodes.find(hover) : std::nullopt) {
      std::vector<std::string_view> names;
      for (const NodeId label : labels->of(*labelled)) {
        names.push_back(labels->classes[label]);
        series = std::min(series, series_of[label]);
      }
      hover += fmt::format(" ({})", fmt::join(names, ", "));
    }
    if (const std::string_view title = titles.of(vectors.names[rows[i]]); !title.empty())
      hover += fmt::format(": {}", title);
    plot.series[series].points.push_back({places[i][0], places[i][1], 0, hover});
  }
  if (plot.series.back().points.empty()) plot.series.pop_back();
  return html::section("Map of the vectors", plot.html(),
                       fmt::format("{} nodes, placed by t-SNE on cosines. Point at a node for its name.",
                                   rows.size() < nodes ? fmt::format("A random {} of the {}", rows.size(), nodes)
                                                       : fmt::format("All {}", nodes)));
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
              map_section(answerer.vectors(), dataset.labels, answerer.titles(title_column));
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
