#include "answers.h"
#include "console.h"
#include "rwne/query/answerer.h"
#include "rwne/store/spare_output.h"
#include "rwne/support/text.h"

namespace rwne::app {
namespace {

struct ClassifyArguments : AnswerArguments {
  std::string labels;
  std::vector<std::string> settings;
};

void run_classify(const ClassifyArguments& arguments) {
  const Answerer answerer = open_with_node_tables(arguments);
  const Showing showing(answerer, arguments.showing);
  Config config = answerer.config();
  if (!arguments.labels.empty()) config = for_other_labels(config, arguments.kind);
  config = with_arguments(config, arguments.settings, "", arguments.labels);
  require_spare_output(arguments.output, config.input_files());
  const std::optional<Labels> labels = answerer.labels(config, talking());
  if (!labels) throw InputError("there are no labels to learn from; give --labels FILE");
  for (const std::string& warning : labels->warnings) say("warning: " + warning);
  const Classification found = answerer.classify_kind(*labels, arguments.kind, config.thread_count(), talking());

  say(fmt::format("learnt from {} labelled nodes; in {}-fold cross-validation, Micro-F1 is {:.3f} and Macro-F1 {:.3f}",
                  found.labelled_nodes, found.folds, found.micro_f1, found.macro_f1));
  say(fmt::format("always naming the commonest class, {}, would give Micro-F1 {:.3f} and Macro-F1 {:.3f}",
                  quote(labels->classes[found.commonest_class]), found.baseline_micro_f1, found.baseline_macro_f1));
  if (found.predictions.empty()) say("every node has a label already, so there is none to predict");
  RowPrinter printer(arguments, showing, "predictions", {"label", "probability"});
  for (const auto& [row, label, probability] : found.predictions)
    printer.add(row, {labels->classes[label], probability});
  printer.finish({{"micro_f1", found.micro_f1},
                  {"macro_f1", found.macro_f1},
                  {"folds", found.folds},
                  {"labelled_nodes", found.labelled_nodes},
                  {"multi_label", found.is_multi_label},
                  {"baseline_micro_f1", found.baseline_micro_f1},
                  {"baseline_macro_f1", found.baseline_macro_f1}});
}

}  // namespace

void add_classify(CLI::App& program) {
  Command command(program, "classify", "Learn from the labelled nodes, and label the others",
                  "rwne classify checkpoints/mine --labels labels.csv --output predicted.csv", run_classify);
  command.parser.add_option("RUN_OR_VECTORS", command.arguments->source, "A run folder or a file of vectors")
      ->required();
  command.parser.add_option("--labels", command.arguments->labels, "The known labels; by default the run's")
      ->type_name("FILE");
  add_answer_options(command, "The kind that the labels are of, where their ids fit several");
  command.add_settings();
}

}  // namespace rwne::app
