#include "commands.h"
#include "console.h"
#include "rwne/config/describe.h"

namespace rwne::app {
namespace {

struct OptionsArguments {
  bool schema = false;
};

void run_options(const OptionsArguments& arguments) {
  fmt::print("{}", arguments.schema ? dump_json(config_schema(), 2) + "\n" : options_markdown());
}

}  // namespace

void add_options(CLI::App& program) {
  Command command(program, "options", "List every config key with its default and range", "rwne options | grep walk",
                  run_options);
  command.parser.add_flag("--schema", command.arguments->schema, "Print the JSON Schema instead");
}

}  // namespace rwne::app
