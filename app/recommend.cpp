#include "answers.h"
#include "console.h"
#include "rwne/query/answerer.h"

namespace rwne::app {
namespace {

struct RecommendArguments : QueryArguments {
  std::string graph;
  std::vector<std::string> settings;
};

void run_recommend(const RecommendArguments& arguments) {
  require_spare_output(arguments);
  require_spare_output(arguments.graph, arguments.output);
  Answerer answerer(arguments.source, talking());
  if (arguments.graph.empty() && !arguments.settings.empty())
    throw InputError("--source, --target, --weight, --where, --link and --set say how to read --graph; give that too");
  if (!arguments.graph.empty())
    answerer = answerer.with_graph_file(arguments.graph, with_arguments(answerer.config(), arguments.settings).graph,
                                        talking());
  answerer = answerer.with_node_tables(arguments.node_tables, InputFiles(), talking());
  const std::vector<NodeId> nodes = asked_nodes(
      arguments, [&] { return answerer.nodes_to_recommend_for(arguments.kind, talking()); },
      [&](const std::string& name) { return answerer.graph_node(name, arguments.kind, talking()); });
  AnswerPrinter printer(arguments, Showing(answerer, arguments.showing, Showing::Numbers::kGraphNodes),
                        {"recommended", "candidate", "score"});
  const ListOptions options{static_cast<std::size_t>(arguments.top), 0, arguments.among};
  answerer.recommend(nodes, options, std::bind_front(&AnswerPrinter::add, &printer), talking());
  printer.finish();
}

}  // namespace

void add_recommend(CLI::App& program) {
  Command command(program, "recommend", "List the likeliest missing edges of some nodes",
                  "rwne recommend checkpoints/mine --all --output recommended.csv", run_recommend);
  command.parser.add_option("RUN", command.arguments->source, "A run folder, or a file of vectors with --graph")
      ->required();
  add_query_options(command);
  command.parser.add_option("--graph", command.arguments->graph, "The edges that exist; by default the run's")
      ->type_name("FILE");
  command.add_settings();
  command.add_reading();
}

}  // namespace rwne::app
