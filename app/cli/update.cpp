#include "rwne/run/update.h"

#include "commands.h"
#include "train_and_report.h"

namespace rwne::app {
namespace {

struct UpdateArguments {
  std::string run, new_rows, out, forget;
  std::vector<std::string> settings;
  bool afresh = false;
  bool json = false;
};

void run_update(const UpdateArguments& arguments) {
  const RunFolder earlier(arguments.run);
  Config config = config_for_update(earlier);
  if (arguments.afresh) config.train.init.clear();
  config = with_arguments(config, arguments.settings);
  const auto load = [&](const Hooks& hooks) {
    Dataset dataset = grown_dataset(earlier, arguments.new_rows, config, InputFiles(), hooks, arguments.forget);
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
  Command command(program, "update", "Make a new run from a run, with new rows and products, or without some nodes",
                  "rwne update checkpoints/monday orders-tuesday.csv --out checkpoints/tuesday", run_update);
  UpdateArguments& arguments = *command.arguments;
  command.parser.add_option("RUN", arguments.run, "The run to start from, which stays as it is")->required();
  command.parser.add_option("NEW_ROWS", arguments.new_rows, "Further rows of its table, or - for standard input");
  command.parser.add_option("--out,--output", arguments.out, "The new run's folder")->required()->type_name("DIR");
  command.parser.add_option("--forget", arguments.forget, "Nodes, or pairs, that the new run must not hold")
      ->type_name("FILE");
  command.parser.add_flag("--afresh", arguments.afresh,
                          "Train from random vectors, so that nothing of the earlier ones is left");
  command.add_settings();
  command.add_node_tables();
  command.add_test();
  command.add_json();
}

}  // namespace rwne::app
