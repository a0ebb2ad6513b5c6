#include "rwne/evaluate/evaluate.h"

#include "commands.h"
#include "console.h"

namespace rwne::app {
namespace {

struct EvaluateArguments {
  std::string source, graph, labels;
  std::vector<std::string> settings;
  bool json = false;
};

Dataset dataset_to_score(const Answerer& answerer, const Config& config, bool is_graph_given) {
  if (answerer.run() == nullptr) return load_graph_or_labels(config);
  const RunInput input(*answerer.run());
  return is_graph_given ? input.read_dataset(config, talking()) : input.dataset(config, talking());
}

void run_evaluate(const EvaluateArguments& arguments) {
  const Answerer answerer(arguments.source, talking());
  Config base = answerer.config();
  if (!arguments.graph.empty()) base.graph.format = "auto";
  if (base.evaluate.tasks.empty()) base.evaluate.tasks = Config().evaluate.tasks;
  const Config config = with_arguments(base, arguments.settings, arguments.graph, arguments.labels);
  if (answerer.run() == nullptr && config.graph.path.empty() && !config.graph.test.empty())
    throw InputError("a file of vectors does not know the edges that came before --test; give them with --graph");
  const Dataset dataset = dataset_to_score(answerer, config, !arguments.graph.empty());
  for (const std::string& warning : warnings_of(dataset)) say("warning: " + warning);
  if (dataset.graph.nodes() == 0 && !dataset.labels)
    throw InputError("there is nothing to score against; give --graph, --labels or both");

  const Json scores = evaluate(answerer, dataset, config, talking());
  if (scores_text(scores).empty())
    throw InputError("no score could be computed; check evaluate.tasks, and that the names of the vectors match");
  if (arguments.json) print_json_with_scores(scores);
  if (!arguments.json) fmt::print("{}", scores_text(scores));
}

}  // namespace

void add_evaluate(CLI::App& program) {
  Command command(program, "evaluate", "Score a run, or any tool's vectors",
                  "rwne evaluate vectors.txt --graph edges.tsv --labels labels.tsv", run_evaluate);
  command.add_run_or_vectors();
  command.parser.add_option("--graph", command.arguments->graph, "The graph; by default the run's")->type_name("FILE");
  command.parser.add_option("--labels", command.arguments->labels, "The labels; by default the run's")
      ->type_name("FILE");
  command.add_settings();
  command.add_reading();
  command.add_test();
  command.add_json();
}

}  // namespace rwne::app
