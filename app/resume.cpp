#include "commands.h"
#include "console.h"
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
  Config stored = run.config();
  forget_if_gone(stored.graph.labels, talking());
  const Config config = with_arguments(stored, arguments.settings);
  require_same_model(stored, config);
  train_and_report(config, arguments.json, [&](const Dataset& dataset, Peers& peers, const Hooks& hooks) {
    return resume_run(run, dataset, config, peers, hooks);
  });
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
