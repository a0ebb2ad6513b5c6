#include "rwne/evaluate/evaluate.h"

#include "commands.h"
#include "console.h"
#include "rwne/vectors/load.h"

namespace rwne::app {
namespace {

struct EvaluateArguments {
  std::string source, graph, labels;
  std::vector<std::string> settings;
  bool json = false;
};

void run_evaluate(const EvaluateArguments& arguments) {
  std::optional<RunFolder> run;
  if (std::filesystem::is_directory(arguments.source)) run.emplace(arguments.source);
  Config base = run ? run->config() : Config();
  if (run && !arguments.graph.empty()) base.graph.format = "auto";
  if (base.evaluate.tasks.empty()) base.evaluate.tasks = Config().evaluate.tasks;
  const Config config = with_arguments(base, arguments.settings, arguments.graph, arguments.labels);
  const Dataset dataset = run ? dataset_for_scoring(*run, config, talking()) : load_graph_or_labels(config);
  for (const std::string& warning : warnings_of(dataset)) say("warning: " + warning);
  if (dataset.graph.nodes() == 0 && !dataset.labels)
    throw InputError("there is nothing to score against; give --graph, --labels or both");

  const Json scores = run ? evaluate_run(*run, dataset, config, talking())
                          : evaluate(load_vectors(arguments.source, talking()), dataset, config, talking());
  if (scores_text(scores).empty())
    throw InputError("no score could be computed; check evaluate.tasks, and that the names of the vectors match");
  if (arguments.json) print_json(scores);
  if (!arguments.json) fmt::print("{}", scores_text(scores));
}

}  // namespace

void add_evaluate(CLI::App& program) {
  Command command(program, "evaluate", "Score a run, or any tool's vectors",
                  "rwne evaluate vectors.txt --graph edges.tsv --labels labels.tsv", run_evaluate);
  command.parser.add_option("RUN_OR_VECTORS", command.arguments->source, "A run folder or a file of vectors")
      ->required();
  command.parser.add_option("--graph", command.arguments->graph, "The graph; by default the run's")->type_name("FILE");
  command.parser.add_option("--labels", command.arguments->labels, "The labels; by default the run's")
      ->type_name("FILE");
  command.add_settings();
  command.add_json();
}

}  // namespace rwne::app
