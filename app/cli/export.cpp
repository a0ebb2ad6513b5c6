#include "rwne/vectors/export.h"

#include "commands.h"
#include "console.h"
#include "rwne/experiment/best.h"
#include "rwne/experiment/store.h"
#include "rwne/query/answerer.h"
#include "rwne/support/text.h"

namespace rwne::app {
namespace {

struct ExportArguments {
  std::string run, format, output, purpose, table, relation;
};

Exported export_as_asked(const std::filesystem::path& run, const std::string& format, const ExportArguments& arguments,
                         const Hooks& hooks) {
  if (arguments.purpose.empty() && arguments.table.empty() && arguments.relation.empty())
    return export_run(run, format, arguments.output, hooks);
  const Answerer answerer(RunFolder(run).path(), hooks);
  Exported exported = answerer.export_to(
      arguments.output, {format, !arguments.purpose.empty(), arguments.table, arguments.relation}, hooks);
  if (!exported.kinds.empty()) {
    say(fmt::format("rank only the nodes of the kind {}, by their inner product with one of the kind {}",
                    quote(exported.kinds[1]), quote(exported.kinds[0])));
  }
  return exported;
}

void run_export(const ExportArguments& arguments) {
  const std::string format = arguments.format.empty() ? format_for(arguments.output) : arguments.format;
  ProgressDisplay display;
  Hooks hooks = talking();
  hooks.progress = [&](const Progress& progress) { display.show(progress); };
  const bool is_sweep = is_experiment(arguments.run);
  if (is_sweep) require_not_experiments_file(arguments.run, arguments.output);
  const std::filesystem::path run =
      is_sweep ? run_of_best_setting(arguments.run, hooks) : std::filesystem::path(arguments.run);
  const Exported exported = export_as_asked(run, format, arguments, hooks);
  say(fmt::format("wrote {} vectors of {} dimensions to {}", exported.vectors, exported.dim, arguments.output));
  if (!exported.warning.empty()) say(exported.warning);
  if (exported.files.size() > 1)
    say(fmt::format("wrote their {} to {}", format == "onnx" ? "numbers" : "names", exported.files[1].string()));
  if (exported.escaped_names > 0) {
    say(fmt::format("names escaped for this format: {}; they are percent-encoded as in a URL, so a space is %20",
                    exported.escaped_names));
  }
}

}  // namespace

void add_export(CLI::App& program) {
  Command command(program, "export", "Write vectors for other tools",
                  "rwne export checkpoints/mine --output vectors.onnx", run_export);
  command.parser
      .add_option("RUN_OR_EXPERIMENT", command.arguments->run, "A run, or an experiment for its best setting")
      ->required();
  command.parser
      .add_option("--format", command.arguments->format, "The file's format; by default as its extension says")
      ->check(CLI::IsMember(kExportFormats));
  command.parser
      .add_option("--for", command.arguments->purpose,
                  "Write vectors whose inner product ranks a source's targets, with popularity as an added column")
      ->check(CLI::IsMember({"recommend"}));
  command.parser.add_option("--relation", command.arguments->relation, "With --for recommend: whose targets to rank")
      ->type_name("NAME");
  command.parser
      .add_option("--table", command.arguments->table,
                  "The table of the format pgvector, maybe as SCHEMA.NAME; by default rwne_vectors")
      ->type_name("NAME");
  command.parser.add_option("--output,--out", command.arguments->output, "The file to write")
      ->required()
      ->type_name("FILE");
}

}  // namespace rwne::app
