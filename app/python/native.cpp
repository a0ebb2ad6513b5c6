// The module rwne._native. Nodes are rows here, and settings and scores are JSON text; the Python files convert them.

#include <fmt/format.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "rwne/evaluate/evaluate.h"
#include "rwne/graph/holdout.h"
#include "rwne/run/run.h"
#include "rwne/rwne.h"
#include "watcher.h"

namespace rwne::python {
namespace {

namespace py = pybind11;

using Bytes = std::optional<std::string>;
using Answers = std::vector<std::vector<std::pair<NodeId, float>>>;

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

struct Trained {
  // Of a run that was only loaded, the graph is read when it is first needed.
  const Dataset& data(const Hooks& hooks) {
    if (!dataset) dataset = run ? dataset_for_scoring(*run, config, hooks) : Dataset();
    return *dataset;
  }

  Labels labels_from(const std::string& path, Bytes bytes) const {
    Config reading = config;
    reading.graph.labels = path;
    reading.graph.rules = Config().graph.rules;
    if (bytes) reading.labels = Config().labels;
    return load_labels(reading, vectors.names, sides(), std::move(bytes));
  }

  Sides sides() const {
    if (run) return run->sides();
    return dataset ? dataset->graph.sides : Sides();
  }

  Signals ranking(const Graph& graph, const Hooks& hooks) {
    if (!weights) weights = run ? ranking_for(*run, graph, hooks) : fit_ranking(graph, config, hooks);
    return *weights;
  }

  Config config;
  std::optional<RunFolder> run;
  std::optional<Dataset> dataset;
  Vectors vectors;
  std::optional<Signals> weights;
  std::optional<Graph> whole_graph;  // With any held-out edges.
};

std::unique_ptr<Trained> read_inputs(const std::string& preset, const std::string& settings, Bytes graph, Bytes labels,
                                     Bytes features, const py::object& display) {
  return Watcher(display).run([&](const Hooks& /*hooks*/) {
    auto model = std::make_unique<Trained>();
    model->config = with_settings(preset.empty() ? Config() : preset_config(preset), settings);
    model->dataset = load_dataset(model->config, {std::move(graph), std::move(labels), std::move(features)});
    return model;
  });
}

bool train_model(Trained& model, const std::string& out, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    const Dataset& dataset = model.data(hooks);
    if (out.empty()) {
      model.vectors = train(dataset.graph, model.config, hooks);
      return true;
    }
    Peers alone;
    if (!start_run(dataset, model.config, out, alone, hooks).position.finished) return false;
    model.config = model.run.emplace(std::filesystem::absolute(out)).config();
    model.vectors = load_vectors(out, hooks);
    return true;
  });
}

std::unique_ptr<Trained> load_model(const std::string& path, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    auto model = std::make_unique<Trained>();
    if (std::filesystem::is_directory(path))
      model->config = model->run.emplace(std::filesystem::absolute(path)).config();
    model->vectors = load_vectors(path, hooks);
    return model;
  });
}

bool resume_model(const std::string& path, const std::string& settings, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    RunFolder run(path);
    Config config = run.config();
    forget_if_gone(config.graph.labels, hooks);
    config = with_settings(config, settings);
    Peers alone;
    return resume_run(run, load_dataset(config), config, alone, hooks).position.finished;
  });
}

Answers similar_rows(Trained& model, const std::vector<NodeId>& rows, std::size_t top, const std::string& among,
                     bool exact, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    SimilarOptions options{top, {}, exact, model.config.thread_count()};
    if (!among.empty()) {
      const Sides sides = model.sides();
      options.among = sides.members(sides.named(among));
    }
    Answers answers;
    find_similar(model.vectors, rows, options, collect_into(answers), hooks);
    return answers;
  });
}

Answers recommended_rows(Trained& model, const std::vector<NodeId>& rows, std::size_t top, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    const Dataset& dataset = model.data(hooks);
    const bool is_own_graph =
        dataset.graph.nodes() > 0 && (!model.run || dataset.graph.checksum() == model.run->graph_checksum());
    if (!is_own_graph)
      throw InputError(
          "recommending needs the graph that the vectors were trained on; restore it, or load the run folder");
    if (!dataset.held_out.empty() && !model.whole_graph)
      model.whole_graph = with_edges(dataset.graph, dataset.held_out);
    const Graph& graph = model.whole_graph ? *model.whole_graph : dataset.graph;
    Answers answers;
    recommend(graph, model.vectors, rows, {top, model.ranking(dataset.graph, hooks), model.config.thread_count()},
              collect_into(answers), hooks);
    return answers;
  });
}

std::string classify_rows(Trained& model, const std::string& path, Bytes bytes, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    const std::optional<Labels> labels =
        bytes || !path.empty() ? model.labels_from(path, std::move(bytes)) : model.data(hooks).labels;
    if (!labels) throw InputError("there are no labels to learn from; pass some");
    const Classification found = classify_nodes(model.vectors, *labels, model.config.thread_count(), hooks);
    Json predictions = Json::array();
    for (const auto& [row, label, probability] : found.predictions)
      predictions.push_back({row, labels->classes[label], probability});
    return dump_json({{"predictions", predictions},
                      {"micro_f1", found.micro_f1},
                      {"macro_f1", found.macro_f1},
                      {"warnings", labels->warnings}});
  });
}

std::string evaluate_model(Trained& model, const std::string& path, Bytes bytes, const py::object& display) {
  return Watcher(display).run([&](const Hooks& hooks) {
    std::optional<Dataset> relabelled;
    if (bytes || !path.empty())
      relabelled.emplace(model.data(hooks)).labels = model.labels_from(path, std::move(bytes));
    const Dataset& dataset = relabelled ? *relabelled : model.data(hooks);
    if (dataset.graph.nodes() == 0 && !dataset.labels)
      throw InputError("there is nothing to score against; pass labels");
    return dump_json(
        evaluate(model.vectors, dataset, model.config, hooks, [&] { return model.ranking(dataset.graph, hooks); }));
  });
}

void export_model(const Trained& model, const std::string& path, const std::string& format) {
  const py::gil_scoped_release released;
  if (model.run) model.run->require_not_own_file(path);
  export_vectors(model.vectors, format.empty() ? format_for(path) : format, path, model.config);
}

std::vector<std::string_view> names_of(const Trained& model) {
  const Names& names =
      model.dataset && model.vectors.names.size() == 0 ? model.dataset->graph.names : model.vectors.names;
  std::vector<std::string_view> list(names.size());
  for (std::size_t row = 0; row < list.size(); ++row) list[row] = names[row];
  return list;
}

py::array_t<float> vectors_of(const py::object& self) {
  const Matrix& values = self.cast<const Trained&>().vectors.values;
  return py::array_t<float>({values.rows(), values.columns()}, values[0], self);
}

void translate_error(
    std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param): pybind11 fixes the type.
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const UnknownNode& error) {
    PyErr_SetString(PyExc_KeyError, error.what());
  } catch (const InputError& error) {
    PyErr_SetString(PyExc_ValueError, error.what());
  }
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  py::register_local_exception_translator(translate_error);
  module.attr("version") = kVersion;
  module.def("read_inputs", read_inputs);
  module.def("load", load_model);
  module.def("resume", resume_model);
  py::class_<Trained>(module, "Trained", py::module_local())
      .def("summary", [](Trained& model) { return dump_json(summarise(model.data({}))); })
      .def("train", train_model)
      .def("names", names_of)
      .def("vectors", vectors_of)
      .def("row_of", [](const Trained& model, const std::string& name) { return model.vectors.row_of(name); })
      .def("has", [](const Trained& model, const std::string& name) { return model.vectors.find(name).has_value(); })
      .def("similar", similar_rows)
      .def("recommend", recommended_rows)
      .def("classify", classify_rows)
      .def("cluster",
           [](const Trained& model, std::size_t clusters, const py::object& display) {
             return Watcher(display).run([&](const Hooks& hooks) {
               return cluster_nodes(model.vectors, clusters, model.config.thread_count(), hooks);
             });
           })
      .def("evaluate", evaluate_model)
      .def("export", export_model);
}

}  // namespace rwne::python
