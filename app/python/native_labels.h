#pragma once

// The questions about labels, numbers and clusters. Each answer is JSON text with "rows", and the command's scores.

#include <pybind11/pybind11.h>

#include <map>

#include "rwne/query/answerer.h"

namespace rwne::python {

namespace py = pybind11;

using Bytes = std::optional<std::string>;
using ClassNames = std::map<std::string, std::string>;

struct GivenLabels {
  std::string path;
  Bytes bytes;
  ClassNames names;
};

inline int threads_of(const Answerer& model) { return static_cast<int>(model.config().train.threads.value_or(0)); }

/// Labels from memory arrive with numbered classes. `names`, unless it is empty, gives each another name.
void rename_classes(const ClassNames& names, Labels& labels);

/// Nothing if the caller gave neither a path nor bytes.
std::optional<Labels> given_labels(const Answerer& model, GivenLabels given, const std::string& kind = "",
                                   const LabelUse& use = {});

std::string classify_json(const Answerer& model, const GivenLabels& given, const std::string& kind,
                          const py::object& display);
std::string rank_json(const Answerer& model, const GivenLabels& given, const std::string& label,
                      const std::string& kind, const py::object& display);
std::string predict_json(const Answerer& model, const GivenLabels& given, const std::string& kind,
                         const py::object& display);
std::string cluster_json(const Answerer& model, std::size_t clusters, const std::string& kind,
                         const py::object& display);

}  // namespace rwne::python
