#include "rwne/run/update.h"

#include "commands.h"
#include "train_and_report.h"

namespace rwne::app {
namespace {

struct UpdateArguments {
  std::string run, new_rows, out;
  std::vector<std::string> settings;
  bool json = false;
};

void run_update(const UpdateArguments& arguments) {
  const RunFolder earlier(arguments.run);
  const Config config = with_arguments(config_for_update(earlier), arguments.settings);
  const auto load = [&](const Hooks& hooks) {
    Dataset dataset = grown_dataset(earlier, arguments.new_rows, config, InputFiles(), hooks);
    for (const std::string& warning : warnings_of(dataset)) hooks.say("warning: " + warning);
    return dataset;
  };
  in_group(config, [&](Peers& peers) {
    const auto train = [&](std::shared_ptr<const Dataset> dataset, const Hooks& hooks) {
      return start_update(std::move(dataset), config, arguments.out, peers, hooks);
    };
    train_and_report(config, load, train, peers, arguments.json);
  });
}

}  // namespace

void add_update(CLI::App& program) {
  Command command(program, "update", "Add new rows to a run, and train briefly into a new run",
                  "rwne update checkpoints/monday orders-tuesday.csv --out checkpoints/tuesday", run_update);
  UpdateArguments& arguments = *command.arguments;
  command.parser.add_option("RUN", arguments.run, "The run to start from, which stays as it is")->required();
  command.parser.add_option("NEW_ROWS", arguments.new_rows, "Further rows of its table, or - for standard input")
      ->required();
  command.parser.add_option("--out,--output", arguments.out, "The new run's folder")->required()->type_name("DIR");
  command.add_settings();
  command.add_catalogue();
  command.add_test();
  command.add_json();
}

}  // namespace rwne::app
