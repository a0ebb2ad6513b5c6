#include "answers.h"
#include "console.h"
#include "rwne/query/fit_ranking.h"
#include "rwne/vectors/load.h"

namespace rwne::app {
namespace {

struct RecommendArguments : QueryArguments {
  std::string graph;
};

void run_recommend(const RecommendArguments& arguments) {
  require_spare_output(arguments.source, arguments.output);
  require_spare_output(arguments.graph, arguments.output);
  std::optional<RunFolder> run;
  if (std::filesystem::is_directory(arguments.source)) run.emplace(arguments.source);
  if (!run && arguments.graph.empty()) throw InputError("a file of vectors does not know the edges; give --graph FILE");
  const Dataset dataset = whole_graph_of(run ? run->config() : Config(), arguments.graph, talking());
  const Graph& graph = dataset.graph;
  const std::vector<NodeId> nodes =
      asked_nodes(arguments, graph.nodes(), [&](const std::string& name) { return graph.names.number_of(name); });
  const Vectors vectors = load_vectors(arguments.source, talking());
  AnswerPrinter printer(arguments, graph.names, {"recommended", "candidate", "score"});
  const RecommendOptions options{static_cast<std::size_t>(arguments.top),
                                 run ? ranking_for(*run, graph, talking()) : kUsualWeights};
  recommend(graph, vectors, nodes, options, std::bind_front(&AnswerPrinter::add, &printer), talking());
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
}

}  // namespace rwne::app
