#include "rwne/config/describe.h"

#include <fmt/format.h>

#include "rwne/config/config_json.h"
#include "rwne/config/options.h"

namespace rwne {

Json config_schema() {
  Json properties = {{"$schema", {{"type", "string"}}},
                     {"version", {{"const", kConfigFormat}}},
                     {"description", {{"type", "string"}}}};
  for (const Option& option : options()) {
    const std::size_t dot = option.key.find('.');
    Json& section = properties[option.key.substr(0, dot)];
    section["type"] = "object";
    section["additionalProperties"] = false;
    Json entry = {{"description", option.help}, {"default", option.default_value}};
    entry.update(option.kind.schema);
    section["properties"][option.key.substr(dot + 1)] = entry;
  }
  return {{"$schema", "http://json-schema.org/draft-07/schema#"},
          {"title", "RWNE config"},
          {"type", "object"},
          {"additionalProperties", false},
          {"properties", properties}};
}

std::string options_markdown() {
  std::string page =
      "# Options\n\n"
      "`rwne options` prints this page, and `rwne options --schema` prints `configs/schema.json`. Every key is "
      "optional.\n"
      "The last column says whether `rwne resume --set` may change it.\n\n"
      "| Key | Default | Values | Meaning | Resume |\n|---|---|---|---|---|\n";
  for (const Option& option : options()) {
    page += fmt::format("| `{}` | `{}` | {} | {} | {} |\n", option.key, dump_json(option.default_value),
                        option.kind.words, option.help, option.on_resume == OnResume::kFree ? "yes" : "no");
  }
  return page;
}

}  // namespace rwne
