#include "rwne/report/report.h"

#include "commands.h"
#include "console.h"

namespace rwne::app {
namespace {

struct ReportArguments {
  std::string source, output, title;
};

void run_report(const ReportArguments& arguments) {
  write_report(arguments.source, arguments.output, talking(), arguments.title);
  say("wrote " + arguments.output);
}

}  // namespace

void add_report(CLI::App& program) {
  Command command(program, "report", "Write one HTML page about a run or an experiment",
                  "rwne report checkpoints/mine --output report.html", run_report);
  command.parser.add_option("RUN_OR_EXPERIMENT", command.arguments->source, "The folder")->required();
  command.parser.add_option("--output,--out", command.arguments->output, "The page to write")
      ->required()
      ->type_name("FILE.html");
  command.add_title();
}

}  // namespace rwne::app
