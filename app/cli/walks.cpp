#include "commands.h"
#include "console.h"
#include "rwne/input/dataset.h"
#include "rwne/plan/settle.h"
#include "rwne/sampling/write_walks.h"
#include "rwne/store/spare_output.h"

namespace rwne::app {
namespace {

struct WalksArguments {
  std::string graph, output;
  std::vector<std::string> settings;
};

void run_walks(const WalksArguments& arguments) {
  Config config = with_arguments({}, arguments.settings, arguments.graph);
  require_spare_output(arguments.output, config.input_files());
  const Dataset dataset = load_dataset(config);
  config = settle_choices(config, dataset.graph);
  write_walks(as_walked(dataset.graph, config.walk.half_life, config.walk.both_ways == true), config, arguments.output);
  say(fmt::format("wrote {} walks from each of {} nodes to {}", config.train.epochs, dataset.graph.nodes(),
                  arguments.output));
}

}  // namespace

void add_walks(CLI::App& program) {
  Command command(program, "walks", "Write the walks that training would use",
                  "rwne walks edges.tsv --output walks.tsv --set train.epochs=10", run_walks);
  command.add_graph();
  command.parser.add_option("--output,--out", command.arguments->output, "One walk a line: the root, then its hits")
      ->required()
      ->type_name("FILE");
  command.add_settings();
  command.add_reading();
}

}  // namespace rwne::app
