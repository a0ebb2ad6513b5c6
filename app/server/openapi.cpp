#include "openapi.h"

#include "questions.h"
#include "rwne/support/version.h"
#include "server_assets.h"

namespace rwne::server {
namespace {

Json reference_to(std::string_view section, std::string_view name) {
  return {{"$ref", fmt::format("#/components/{}/{}", section, name)}};
}

Json json_content(const Json& schema) { return {{"application/json", {{"schema", schema}}}}; }

Json schema_of(const Parameter& parameter, bool is_in_body) {
  if (parameter.type == Parameter::Type::kFlag) return {{"type", "boolean"}};
  if (parameter.type == Parameter::Type::kCount)
    return {{"type", "integer"}, {"minimum", 1}, {"maximum", parameter.most}};
  Json text = reference_to("schemas", is_in_body ? "TextOrNumber" : "Text");
  if (parameter.type == Parameter::Type::kText) return text;
  Json list = {{"type", "array"}, {"items", text}, {"maxItems", parameter.most}};
  return is_in_body ? Json{{"oneOf", Json::array({text, list})}} : list;
}

Json path_of(const Question& question) {
  Json in_query = Json::array();
  Json in_body = Json::object();
  for (const Parameter& parameter : question.parameters) {
    in_query.push_back({{"name", parameter.name},
                        {"in", "query"},
                        {"description", parameter.help},
                        {"schema", schema_of(parameter, false)}});
    Json& property = in_body[std::string(parameter.name)] = schema_of(parameter, true);
    property["description"] = parameter.help;
  }
  const Json answer = {{"description", question.summary},
                       {"content", json_content(reference_to("schemas", question.schema))}};
  const Json responses = {{"200", answer}, {"default", reference_to("responses", "Error")}};
  const std::string name(question.path.substr(question.path.rfind('/') + 1));
  const Json body = {{"type", "object"}, {"properties", in_body}, {"additionalProperties", false}};
  return {{"get",
           {{"operationId", name}, {"summary", question.summary}, {"parameters", in_query}, {"responses", responses}}},
          {"post",
           {{"operationId", name + "ByPost"},
            {"summary", question.summary},
            {"requestBody", {{"required", true}, {"content", json_content(body)}}},
            {"responses", responses}}}};
}

}  // namespace

Json openapi_document(bool needs_token) {
  Json document = Json::parse(assets::openapi_json);
  document["info"]["version"] = kVersion;
  if (!needs_token) document["security"] = Json::array();
  Json paths = Json::object();
  for (const Question& question : questions()) paths[std::string(question.path)] = path_of(question);
  paths.update(document["paths"]);
  document["paths"] = paths;
  return document;
}

}  // namespace rwne::server
