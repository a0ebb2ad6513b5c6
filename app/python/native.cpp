// The module rwne._native. Nodes are rows here, and settings and scores are JSON text; the Python files convert them.

#include <fmt/ranges.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "native_labels.h"
#include "rwne/evaluate/evaluate.h"
#include "rwne/input/guess/question.h"
#include "rwne/input/nodes/read_id_list.h"
#include "rwne/query/read_pairs.h"
#include "rwne/query/showing.h"
#include "rwne/report/map_figure.h"
#include "rwne/report/node_map.h"
#include "rwne/run/run.h"
#include "rwne/run/update.h"
#include "rwne/run/warm_start.h"
#include "rwne/rwne.h"
#include "rwne/search/scan.h"
#include "rwne/support/plugins.h"
#include "watcher.h"

namespace rwne::python {
namespace {

using Answers = std::vector<std::vector<std::pair<NodeId, float>>>;
using Tables = std::map<std::string, std::string>;  // The bytes that stand in for each path.

Config with_settings(Config config, const std::string& settings) {
  apply_config(config, parse_json(settings, "settings"), {});
  config.validate();
  return config;
}

AnswerSink collect_into(Answers& all) {
  return [&all](NodeId /*query*/, std::span<const Answer> answers) {
    auto& list = all.emplace_back();
    for (const Answer answer : answers) list.emplace_back(answer.other, answer.score);
  };
}

std::vector<std::string_view> list_of(const Names& names) {
  std::vector<std::string_view> list(names.size());
  for (std::size_t row = 0; row < list.size(); ++row) list[row] = names[row];
  return list;
}

// What was read, before it is trained on.
struct Inputs {
  Config config;
  Dataset dataset;
};

// Labels from memory arrive with numbered classes, and `class_names` gives each the name to store it under.
Inputs read_inputs(const std::string& preset, const std::string& settings, Bytes graph, Bytes labels, Bytes features,
                   Tables tables, const ClassNames& class_names, const py::object& display) {
  return Watcher(display).run([&](const Hooks& /*hooks*/) {
    const auto loading = load_plugin_meanwhile(Plugin::kTorch);
    const Config base = preset.empty() ? Config() : preset_config(preset);
    Config config = with_settings(base, settings);
    if (!config.train.init.empty())
      config = with_settings(with_reading_of(RunFolder(config.train.init), base), settings);
    Dataset dataset =
        load_dataset(config, {std::move(graph), std::move(labels), std::move(features), std::move(tables)});
    if (dataset.labels) rename_classes(class_names, *dataset.labels);
    return Inputs{config, std::move(dataset)};
  });
}

// Nothing if training was stopped, in which case the watcher raises what stopped it.
std::optional<Answerer> open_if_finished(const Outcome& outcome, const Hooks& hooks) {
  return outcome.position.finished ? std::optional(Answerer(outcome.run, hooks)) : std::nullopt;
}

std::optional<Answerer> train_model(Inputs& inputs, const std::string& out, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) -> std::optional<Answerer> {
    Dataset dataset = std::move(inputs.dataset);
    if (out.empty()) return Answerer::train(std::move(dataset), inputs.config, hooks);
    Peers alone;
    return open_if_finished(
        start_run(std::make_shared<const Dataset>(std::move(dataset)), inputs.config, out, alone, hooks), hooks);
  });
}

InputFiles files_of(const Tables& tables) {
  InputFiles files;
  for (const auto& [path, bytes] : tables) files.give(path, bytes);
  return files;
}

Inputs read_update(const std::string& run, const std::string& new_rows, const std::string& forget,
                   const std::string& settings, const Tables& tables, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    const auto loading = load_plugin_meanwhile(Plugin::kTorch);
    const RunFolder earlier(run);
    const Config config = with_settings(config_for_update(earlier), settings);
    return Inputs{config, grown_dataset(earlier, new_rows, config, files_of(tables), hooks, forget)};
  });
}

std::optional<Answerer> train_update(Inputs& inputs, const std::string& out, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    Peers alone;
    auto dataset = std::make_shared<const Dataset>(std::move(inputs.dataset));
    return open_if_finished(start_update(std::move(dataset), inputs.config, out, alone, hooks), hooks);
  });
}

Answerer load_model(const std::string& path, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) { return Answerer(path, hooks); });
}

std::optional<Answerer> resume_model(const std::string& path, const std::string& settings, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    RunFolder run(path);
    const Config config = with_settings(run.config(), settings);
    auto dataset = std::make_shared<const Dataset>(dataset_to_resume(run, config, hooks));
    Peers alone;
    return open_if_finished(resume_run(run, std::move(dataset), config, alone, hooks), hooks);
  });
}

Answers similar_rows(const Answerer& model, const std::vector<NodeId>& rows, std::size_t top, const std::string& among,
                     bool exact, const Filter& filter, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    const SimilarOptions options{top, {}, exact, threads_of(model), filter, among};
    Answers answers;
    model.similar(rows, options, collect_into(answers), hooks);
    return answers;
  });
}

using NamedFact = std::tuple<std::optional<NodeId>, std::string, std::optional<NodeId>>;  // Nothing is the visitor.

// The answers, and for each its items and its path if reasons were asked for.
using Explained = std::tuple<Answers, std::vector<std::vector<std::vector<NodeId>>>,
                             std::vector<std::vector<std::vector<NamedFact>>>>;

void add_list(const Recommendations& list, Explained& all) {
  auto& [answers, items, paths] = all;
  collect_into(answers)(kNoNode, list.answers);
  items.push_back(list.because);
  const auto row_of = [](NodeId node) { return node == kNoNode ? std::nullopt : std::optional(node); };
  paths.emplace_back(list.because.size());
  for (std::size_t place = 0; place < list.paths.size(); ++place) {
    for (const NamedStep& step : list.paths[place])
      paths.back()[place].emplace_back(row_of(step.source), step.relation, row_of(step.target));
  }
}

void require_own_graph(const Answerer& model, const Hooks& hooks) {
  if (!model.graph_nodes_are_rows(hooks))
    throw InputError("recommending needs the graph that the vectors were trained on; restore it");
}

ListOptions list_options(std::size_t top, const std::string& among, const Filter& filter, bool again, bool why,
                         const std::string& relation, bool reverse, const std::vector<std::string>& like, bool next,
                         bool together, const std::vector<std::string>& most_per, bool diverse, bool exact) {
  std::vector<Cap> caps(most_per.size());
  std::ranges::transform(most_per, caps.begin(), Cap::parse);
  return {top,  0,    among,    filter, again,   why,  ListOrder::kRanking, relation, reverse,
          like, next, together, caps,   diverse, exact};
}

NodeId asking_row(const Answerer& model, const std::string& name, const std::string& kind, const ListOptions& options) {
  return model.row_to_recommend_for(name, model.kind_that_asks(name, kind, options));
}

Explained recommended_rows(const Answerer& model, const std::vector<NodeId>& rows, ListOptions options,
                           const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    require_own_graph(model, hooks);
    Explained all;
    const auto collect = [&](NodeId /*row*/, const Recommendations& list) { add_list(list, all); };
    options.threads = threads_of(model);
    model.recommend_with_reasons(rows, options, collect, hooks);
    return all;
  });
}

Explained recommended_like(const Answerer& model, const ListOptions& options, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    require_own_graph(model, hooks);
    Explained all;
    add_list(model.recommend_like({}, options, hooks), all);
    return all;
  });
}

// Of the `named` triples, or else of the table at `path`.
std::vector<float> score_pairs(const Answerer& model, const std::vector<std::array<std::string, 3>>& named,
                               const std::string& path, const Tables& tables, const std::string& relation,
                               const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    std::vector<ScoredPair> pairs;
    if (!path.empty()) pairs = read_pairs(model, path, relation, files_of(tables), hooks);
    for (const auto& [source, own, target] : named)
      pairs.push_back(pair_called(model, source, target, own.empty() ? relation : own, hooks));
    return model.score(pairs, threads_of(model), hooks);
  });
}

std::vector<std::string> relations_of(const Answerer& model) {
  std::vector<std::string> names;
  for (const Relation& relation : model.relations()) {
    if (!relation.name.empty()) names.push_back(relation.name);
  }
  return names;
}

std::vector<std::string_view> plain_ids_of(const Answerer& model, const std::vector<NodeId>& rows) {
  const Showing showing(model, {{}, true});
  std::vector<std::string_view> ids(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) ids[i] = showing.name_of(rows[i]);
  return ids;
}

auto cells_of(const Answerer& model, const std::vector<NodeId>& rows, const std::vector<std::string>& columns) {
  const Showing showing(model, {columns});
  std::vector<std::vector<std::optional<std::string_view>>> cells(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) cells[i] = showing.cells_of(rows[i]);
  return cells;
}

Answerer with_node_tables(const Answerer& model, const std::vector<std::string>& paths, const Tables& tables,
                          const py::object& display) {
  return Watcher(display).run(
      [&](const Hooks& hooks) { return model.with_node_tables(paths, files_of(tables), hooks); });
}

std::string evaluate_model(const Answerer& model, const std::string& path, Bytes bytes, const std::string& settings,
                           const Tables& tables, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    Dataset dataset = model.dataset(hooks);
    if (settings != "{}") {
      InputFiles files = files_of(tables);
      dataset.test = load_test_rows(with_settings(model.config(), settings), dataset, files);
      for (const std::string& warning : dataset.test->warnings) hooks.warn(warning);
    }
    if (std::optional<Labels> labels = given_labels(model, {path, std::move(bytes), {}}))
      dataset.labels = std::move(labels);
    if (dataset.graph.nodes() == 0 && !dataset.labels)
      throw InputError("there is nothing to score against; pass labels");
    const Json scores = evaluate(model, dataset, model.config(), hooks);
    if (const std::string loss = lost_comparisons(scores); !loss.empty()) hooks.warn(loss);
    return dump_json(scores);
  });
}

void export_model(const Answerer& model, const std::string& path, const std::string& format, bool for_recommending,
                  const std::string& table, const std::string& relation, const std::vector<NodeId>& order,
                  const py::object& display) {
  Watcher(display).run([&](const Hooks& hooks) {
    const Exported exported = model.export_to(path, {format, for_recommending, table, relation, order}, hooks);
    if (!exported.warning.empty()) hooks.warn(exported.warning);
    return true;
  });
}

void save_model(const Answerer& model, const std::string& folder, const py::object& display) {
  Watcher(display).run([&](const Hooks& hooks) {
    model.save(folder, hooks);
    return true;
  });
}

py::array_t<float> map_of(const Answerer& model, const py::object& display) {
  const ConstRows vectors = model.vectors().values.view();
  const std::vector<Place> places =
      Watcher(display).run([&](const Hooks& hooks) { return map_to_plane(vectors, all_rows(vectors.rows), hooks); });
  return py::array_t<float>({places.size(), places[0].size()}, places[0].data());
}

std::string still_map_of(const Answerer& model, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) { return still_map(model, hooks); });
}

py::array_t<float> vectors_of(const py::object& self) {
  const Matrix& values = self.cast<const Answerer&>().vectors().values;
  values.allow_writes();
  return py::array_t<float>({values.rows(), values.columns()}, values[0], self);
}

// The question, and its likeliest answer as arguments of rwne.train().
std::string with_keywords(const OpenQuestion& question) {
  std::vector<std::string> keywords;
  for (const auto& [key, value] : question.answer) {
    const bool has_keyword = key == "graph.source" || key == "graph.target";
    const std::string literal = value == "false" && !has_keyword ? "False" : dump_json(value);
    keywords.push_back(has_keyword ? fmt::format("{}={}", key.substr(key.find('.') + 1), literal)
                                   : fmt::format("settings={{\"{}\": {}}}", key, literal));
  }
  if (keywords.empty()) return question.what();
  return fmt::format("{}\nFor the likeliest reading, pass {}", question.what(), fmt::join(keywords, ", "));
}

void translate_error(
    std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param): pybind11 fixes the type.
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const UnknownNode& error) {
    PyErr_SetString(PyExc_KeyError, error.what());
  } catch (const OpenQuestion& question) {
    PyErr_SetString(PyExc_ValueError, with_keywords(question).c_str());
  } catch (const InputError& error) {
    PyErr_SetString(PyExc_ValueError, error.what());
  }
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  py::register_local_exception_translator(translate_error);
  module.attr("__version__") = kVersion;
  module.def("set_libtorch_folder", [](const std::string& folder) { set_libtorch_folder(folder); });
  module.def("read_inputs", read_inputs);
  module.def("read_update", read_update);
  module.def("take_permissions_of_run", [](const std::string& file) { copy_permissions(config_beside(file), file); });
  py::class_<Filter>(module, "Filter", py::module_local())
      .def(py::init<decltype(Filter::only), std::vector<std::string>, std::vector<std::string>>());
  py::class_<ListOptions>(module, "ListOptions", py::module_local()).def(py::init(&list_options));
  py::class_<GivenLabels>(module, "GivenLabels", py::module_local()).def(py::init<std::string, Bytes, ClassNames>());
  module.def("load", load_model);
  module.def("resume", resume_model);
  py::class_<Inputs>(module, "Inputs", py::module_local())
      .def("summary", [](const Inputs& inputs) { return dump_json(summarise(inputs.dataset)); })
      .def("names", [](const Inputs& inputs) { return list_of(inputs.dataset.graph.names); })
      .def("train", train_model)
      .def("earlier_names",
           [](const Inputs& inputs, const std::string& run) {
             const Names names = names_as_in(inputs.dataset.graph, RunFolder(run));
             return py::cast(list_of(names));
           })
      .def("train_update", train_update);
  py::class_<Answerer>(module, "Answerer", py::module_local())
      .def("names", [](const Answerer& model) { return list_of(model.vectors().names); })
      .def("vectors", vectors_of)
      .def("row_of", &Answerer::row_of)
      .def("row_to_recommend_for", asking_row)
      .def("rows_of_kind", &Answerer::rows_of_kind)
      .def("kinds",
           [](const Answerer& model) {
             return model.kinds().exist() ? model.kinds().names : std::vector<std::string>();
           })
      .def("read_id_list",
           [](const Answerer& model, const std::string& path) {
             return read_id_list(path, {model.vectors().names, model.kinds()});
           })
      .def("plain_ids", plain_ids_of)
      .def("cells", cells_of)
      .def("with_node_tables", with_node_tables)
      .def("has",
           [](const Answerer& model, const std::string& name) {
             return nodes_called(name, model.vectors().names, model.kinds()).size() == 1;
           })
      .def("similar", similar_rows)
      .def("recommend", recommended_rows)
      .def("recommend_like", recommended_like)
      .def("score", score_pairs)
      .def("relations", relations_of)
      .def("folder", [](const Answerer& model) { return model.run() != nullptr ? model.run()->path().string() : ""; })
      .def("is_run", &Answerer::is_run)
      .def("classify", classify_json)
      .def("rank", rank_json)
      .def("predict", predict_json)
      .def("cluster", cluster_json)
      .def("map", map_of)
      .def("still_map", still_map_of)
      .def("evaluate", evaluate_model)
      .def("export", export_model)
      .def("save", save_model);
}

}  // namespace rwne::python
