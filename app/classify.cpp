#include "answers.h"
#include "console.h"
#include "rwne/query/answerer.h"

namespace rwne::app {
namespace {

struct ClassifyArguments {
  std::string source, labels, output;
  std::vector<std::string> settings;
  bool json = false;
};

void run_classify(const ClassifyArguments& arguments) {
  require_spare_output(arguments.source, arguments.output);
  require_spare_output(arguments.labels, arguments.output);
  const Answerer answerer(arguments.source, talking());
  Config config = answerer.config();
  if (!arguments.labels.empty()) config.graph.rules = Config().graph.rules;
  config = with_arguments(config, arguments.settings, "", arguments.labels);
  const std::optional<Labels> labels = answerer.labels(config, talking());
  if (!labels) throw InputError("there are no labels to learn from; give --labels FILE");
  for (const std::string& warning : labels->warnings) say("warning: " + warning);
  const Classification found = answerer.classify(*labels, config.thread_count(), talking());

  say(fmt::format("learnt from {} labelled nodes; in {}-fold cross-validation, Micro-F1 is {:.3f} and Macro-F1 {:.3f}",
                  found.labelled_nodes, found.folds, found.micro_f1, found.macro_f1));
  if (found.predictions.empty()) say("every node has a label already, so there is none to predict");
  RowPrinter printer(arguments.output, arguments.json, "predictions", {"node", "label", "probability"});
  for (const auto& [row, label, probability] : found.predictions)
    printer.add({answerer.vectors().names[row], labels->classes[label], probability});
  printer.finish({{"micro_f1", found.micro_f1},
                  {"macro_f1", found.macro_f1},
                  {"folds", found.folds},
                  {"labelled_nodes", found.labelled_nodes},
                  {"multi_label", found.is_multi_label}});
}

}  // namespace

void add_classify(CLI::App& program) {
  Command command(program, "classify", "Learn from the labelled nodes, and label the others",
                  "rwne classify checkpoints/mine --labels labels.csv --output predicted.csv", run_classify);
  command.parser.add_option("RUN_OR_VECTORS", command.arguments->source, "A run folder or a file of vectors")
      ->required();
  command.parser.add_option("--labels", command.arguments->labels, "The known labels; by default the run's")
      ->type_name("FILE");
  command.add_table_output();
  command.add_settings();
  command.add_json();
}

}  // namespace rwne::app
