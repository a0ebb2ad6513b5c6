#include "commands.h"
#include "train_and_report.h"

namespace rwne::app {
namespace {

struct ResumeArguments {
  std::string run;
  std::vector<std::string> settings;
  bool json = false;
};

void run_resume(const ResumeArguments& arguments) {
  RunFolder run(arguments.run);
  const Config stored = run.config();
  const Config config = with_arguments(stored, arguments.settings);
  require_same_model(stored, config);
  in_group(config, [&](Peers& peers) { train_and_report(config, &run, "", peers, arguments.json); });
}

}  // namespace

void add_resume(CLI::App& program) {
  Command command(program, "resume", "Continue a run from its newest checkpoint",
                  "rwne resume checkpoints/mine --set train.epochs=600", run_resume);
  command.parser.add_option("RUN", command.arguments->run, "The run folder")->required();
  command.add_settings();
  command.add_json();
}

}  // namespace rwne::app
