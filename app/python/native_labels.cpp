#include "native_labels.h"

#include "../label_scores.h"
#include "watcher.h"

namespace rwne::python {
namespace {

Labels labels_to_learn(const Answerer& model, const GivenLabels& given, const std::string& kind, const LabelUse& use,
                       const Hooks& hooks) {
  std::optional<Labels> labels = given_labels(model, given, kind, use);
  if (!labels && !use.as_numbers) labels = model.labels(model.config(), hooks);
  if (!labels) throw InputError("there are no {} to learn from; pass some", use.as_numbers ? "values" : "labels");
  return std::move(*labels);
}

std::string answer_text(Json rows, const Json& scores, const std::vector<std::string>& warnings = {}) {
  return dump_json({{"rows", std::move(rows)}, {"scores", scores}, {"warnings", warnings}});
}

}  // namespace

void rename_classes(const ClassNames& names, Labels& labels) {
  if (names.empty()) return;
  const Names numbered = std::exchange(labels.classes, {});
  for (std::size_t label = 0; label < numbered.size(); ++label)
    labels.classes.add(names.at(std::string(numbered[label])));
}

std::optional<Labels> given_labels(const Answerer& model, GivenLabels given, const std::string& kind,
                                   const LabelUse& use) {
  if (!given.bytes && given.path.empty()) return std::nullopt;
  Config reading = model.config();
  reading.graph.labels = given.path;
  if (given.bytes || use.as_numbers) reading.labels = Config().labels;
  if (given.bytes) reading.graph.decimal = Config().graph.decimal;
  Labels labels =
      load_labels(for_other_labels(reading, kind), model.vectors().names, model.kinds(), std::move(given.bytes), use);
  rename_classes(given.names, labels);
  if (!given.names.empty()) labels.label_column.clear();  // That header was not the caller's.
  return labels;
}

std::string classify_json(const Answerer& model, const GivenLabels& given, const std::string& kind,
                          const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    const Labels labels = labels_to_learn(model, given, kind, {}, hooks);
    const Classification found = model.classify_kind(labels, kind, threads_of(model), hooks);
    Json rows = Json::array();
    for (const auto& [row, label, probability] : found.predictions)
      rows.push_back({row, labels.classes[label], probability});
    return answer_text(std::move(rows), app::scores_json(found, labels), labels.warnings);
  });
}

std::string rank_json(const Answerer& model, const GivenLabels& given, const std::string& label,
                      const std::string& kind, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    const Labels labels = labels_to_learn(model, given, kind, {false, label}, hooks);
    const ClassRanking found = model.rank(labels, label, kind, threads_of(model), hooks);
    Json rows = Json::array();
    for (const auto [row, probability] : found.rows) rows.push_back({row, label, probability});
    return answer_text(std::move(rows), app::scores_json(found), labels.warnings);
  });
}

std::string predict_json(const Answerer& model, const GivenLabels& given, const std::string& kind,
                         const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    const Labels values = labels_to_learn(model, given, kind, {true}, hooks);
    const Regression found = model.predict(values, kind, threads_of(model), hooks);
    Json rows = Json::array();
    for (const auto [row, value] : found.predictions) rows.push_back({row, value});
    return answer_text(std::move(rows), app::scores_json(found), values.warnings);
  });
}

std::string cluster_json(const Answerer& model, std::size_t clusters, const std::string& kind,
                         const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    const Clustering found = model.cluster_kind(kind, clusters, threads_of(model), hooks);
    Json rows = Json::array();
    for (std::size_t i = 0; i < found.rows.size(); ++i) rows.push_back({found.rows[i], found.clusters[i]});
    return answer_text(std::move(rows), app::scores_json(found));
  });
}

}  // namespace rwne::python
