#pragma once

// The routes under /v1. Each turns its arguments into a call of the library, and the result into JSON.

#include "arguments.h"
#include "metrics.h"
#include "served_run.h"

namespace rwne::server {

struct Question {
  std::string_view path;
  std::string_view summary;
  std::vector<Parameter> parameters;
  std::string_view schema;  // Of its answer, in assets/openapi.json.
  /// Gives the text of the JSON. `hooks` take its warnings.
  std::string (*answer)(const OpenRun& run, const Arguments& arguments, AnswerMetrics& metrics, const Hooks& hooks);
};

const std::vector<Question>& questions();

/// What /v1/model gives.
Json model_json(const OpenRun& run);

}  // namespace rwne::server
