#include "commands.h"
#include "rwne/run/shared_folder.h"
#include "rwne/store/read_config.h"
#include "train_and_report.h"

namespace rwne::app {
namespace {

struct TrainArguments {
  std::vector<std::string> files;
  std::string config, graph, labels, out, init, data_dir, preset;
  std::vector<std::string> settings;
  bool json = false;
  bool resume = false;
};

// A file without a flag is the config or the graph, as its content shows.
TrainArguments with_files_sorted(TrainArguments arguments) {
  // Of two files, a pipe is the config unless the other one is.
  const auto is_beside_graph = [&](const std::string& file) {
    return is_stream(file) && arguments.files.size() == 2 && !is_config_file(arguments.files[1]);
  };
  for (const std::string& file : arguments.files) {
    const bool is_config =
        arguments.config.empty() && (!arguments.graph.empty() || is_config_file(file) || is_beside_graph(file));
    std::string& place = is_config ? arguments.config : arguments.graph;
    if (!place.empty())
      throw InputError("both {} and {} are given as the graph; give one, and labels with --labels", place, file);
    place = file;
  }
  return arguments;
}

// `earlier` is the run to start from, if that is known.
Config config_from(const TrainArguments& arguments, const std::string& earlier) {
  Config config = base_config(arguments.preset, arguments.data_dir);
  const bool keeps_settings = arguments.config.empty() && arguments.preset.empty() && !arguments.init.empty();
  if (keeps_settings) config = config_to_continue(RunFolder(earlier));
  if (RunFolder::is_run(earlier) && !earlier.empty()) config = with_reading_of(RunFolder(earlier), config);
  if (!arguments.config.empty()) config = read_config(arguments.config, arguments.data_dir, config);
  if (!arguments.init.empty()) config.train.init = arguments.init;
  return with_arguments(config, arguments.settings, arguments.graph, arguments.labels);
}

Config config_from(const TrainArguments& arguments) {
  const Config config = config_from(arguments, arguments.init);
  const bool is_start_known = config.train.init == arguments.init || is_stream(arguments.config);
  return is_start_known ? config : config_from(arguments, config.train.init);
}

void run_train(const TrainArguments& arguments) {
  if (arguments.resume && arguments.out.empty())
    throw InputError("--resume must know where the run is; give --out DIR");
  Config config = config_from(with_files_sorted(arguments));
  in_group(config, [&](Peers& peers) {
    std::optional<RunFolder> run;
    if (arguments.resume && leader_sees_run(arguments.out, config, peers))
      peers.together([&] { config = repeated_config(run.emplace(arguments.out), config); });
    train_and_report(config, run ? &*run : nullptr, arguments.out, peers, arguments.json);
  });
}

}  // namespace

void add_train(CLI::App& program) {
  Command command(program, "train", "Train node vectors into a new run folder",
                  "rwne train edges.csv --preset fast --out checkpoints/mine", run_train);
  TrainArguments& arguments = *command.arguments;
  command.parser
      .add_option("FILE", arguments.files, "The graph, a JSON config, or both; - is a graph on standard input")
      ->expected(0, 2);
  command.parser.add_option("--graph", arguments.graph, "The graph file, or - for standard input")->type_name("FILE");
  command.parser.add_option("--labels", arguments.labels, "Node labels, to print scores at the end")->type_name("FILE");
  command.parser.add_option("--out,--output", arguments.out, "The run folder; by default a new one under checkpoints/")
      ->type_name("DIR");
  command.parser
      .add_option("--init", arguments.init,
                  "Start from an earlier run; without a config or preset, with its settings too")
      ->type_name("RUN");
  command.parser.add_option("--data-dir", arguments.data_dir, "Where the config's files are, if not beside it")
      ->type_name("DIR");
  command.parser.add_flag("--resume", arguments.resume, "If --out holds this run already, continue it");
  command.add_preset();
  command.add_settings();
  command.add_reading();
  command.add_test();
  command.add_node_tables();
  command.add_json();
}

}  // namespace rwne::app
