#include "rwne/vectors/export.h"

#include "commands.h"
#include "console.h"

namespace rwne::app {
namespace {

struct ExportArguments {
  std::string run, format, output;
};

void run_export(const ExportArguments& arguments) {
  const Exported exported = export_run(arguments.run, arguments.format, arguments.output, talking());
  say(fmt::format("wrote {} vectors of {} dimensions to {}", exported.vectors, exported.dim, arguments.output));
  if (exported.files.size() > 1) say(fmt::format("wrote their names to {}", exported.files[1].string()));
  if (exported.escaped_names > 0) {
    say(fmt::format("names escaped for this format: {}; they are percent-encoded as in a URL, so a space is %20",
                    exported.escaped_names));
  }
}

}  // namespace

void add_export(CLI::App& program) {
  Command command(program, "export", "Write a run's vectors for other tools",
                  "rwne export checkpoints/mine --format torchscript --output vectors.pt", run_export);
  command.parser.add_option("RUN", command.arguments->run, "The run folder")->required();
  command.parser.add_option("--format", command.arguments->format, "The file's format")
      ->required()
      ->check(CLI::IsMember(kExportFormats));
  command.parser.add_option("--output", command.arguments->output, "The file to write")->required()->type_name("FILE");
}

}  // namespace rwne::app
