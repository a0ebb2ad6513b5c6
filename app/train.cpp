#include "commands.h"
#include "rwne/config/config_file.h"
#include "train_and_report.h"

namespace rwne::app {
namespace {

struct TrainArguments {
  std::string config, graph, labels, out, init, data_dir, preset, features;
  std::vector<std::string> settings;
  bool json = false;
};

void run_train(const TrainArguments& arguments) {
  Config config;
  if (arguments.config.empty() && arguments.preset.empty() && !arguments.init.empty())
    config = config_to_continue(RunFolder(arguments.init));
  if (!arguments.preset.empty()) config = base_config(arguments.preset, arguments.data_dir);
  if (!arguments.config.empty()) config = read_config(arguments.config, arguments.data_dir, config);
  if (!arguments.init.empty()) config.train.init = arguments.init;
  if (!arguments.features.empty()) config.graph.features = arguments.features;
  config = with_arguments(config, arguments.settings, arguments.graph, arguments.labels);
  train_and_report(config, arguments.json, [&](const Dataset& dataset, Peers& peers, const Hooks& hooks) {
    return start_run(dataset, config, arguments.out, peers, hooks);
  });
}

}  // namespace

void add_train(CLI::App& program) {
  Command command(program, "train", "Train node vectors into a new run folder",
                  "rwne train --graph edges.tsv --set walk.alpha=0.5", run_train);
  TrainArguments& arguments = *command.arguments;
  command.parser.add_option("CONFIG", arguments.config, "A JSON config; without one, the defaults");
  command.parser.add_option("--graph", arguments.graph, "The graph file, or - for standard input")->type_name("FILE");
  command.parser.add_option("--labels", arguments.labels, "Node labels, to print scores at the end")->type_name("FILE");
  command.parser.add_option("--out", arguments.out, "The run folder; by default a new one under checkpoints/")
      ->type_name("DIR");
  command.parser
      .add_option("--init", arguments.init, "Start from an earlier run; without CONFIG, with its settings too")
      ->type_name("RUN");
  command.parser.add_option("--data-dir", arguments.data_dir, "Where the config's files are, if not beside it")
      ->type_name("DIR");
  command.parser
      .add_option("--features", arguments.features, "What else is known of each node: a table, or a NumPy matrix")
      ->type_name("FILE");
  command.add_preset();
  command.add_settings();
  command.add_json();
}

}  // namespace rwne::app
