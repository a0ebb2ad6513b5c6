#include "commands.h"
#include "console.h"
#include "rwne/graph/generator.h"

namespace rwne::app {
namespace {

struct GenerateArguments {
  GeneratorOptions options;
  std::string output, labels;
};

void run_generate(const GenerateArguments& arguments) {
  generate_graph(arguments.options, arguments.output, arguments.labels);
  say(fmt::format("wrote a graph of {} nodes to {}", arguments.options.nodes, arguments.output));
}

}  // namespace

void add_generate(CLI::App& program) {
  Command command(program, "generate", "Write a random graph with planted communities",
                  "rwne generate --nodes 100000 --output edges.tsv --labels labels.tsv", run_generate);
  GeneratorOptions& options = command.arguments->options;
  command.parser.add_option("--nodes", options.nodes, "The number of nodes")->required();
  command.parser.add_option("--degree", options.degree, "The mean degree")->capture_default_str();
  command.parser.add_option("--communities", options.communities, "The number of communities")->capture_default_str();
  command.parser.add_option("--seed", options.seed, "The same seed gives the same graph")->capture_default_str();
  command.parser.add_option("--output,--out", command.arguments->output, "The edge list to write")
      ->required()
      ->type_name("FILE");
  command.parser.add_option("--labels", command.arguments->labels, "Write each node's community here")
      ->type_name("FILE");
}

}  // namespace rwne::app
