#include "rwne/query/classify.h"

#include "answers.h"
#include "console.h"
#include "rwne/run/run_folder.h"
#include "rwne/support/text.h"
#include "rwne/vectors/load.h"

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
  const bool is_run = std::filesystem::is_directory(arguments.source);
  Config config = is_run ? RunFolder(arguments.source).config() : Config();
  if (!arguments.labels.empty()) config.graph.rules = Config().graph.rules;
  config = with_arguments(config, arguments.settings, "", arguments.labels);
  if (config.graph.labels.empty() && config.graph.path.ends_with(".mat")) config.graph.labels = config.graph.path;
  if (config.graph.labels.empty()) throw InputError("there are no labels to learn from; give --labels FILE");
  const Vectors vectors = load_vectors(arguments.source, talking());
  const Labels labels = load_labels(config, vectors.names, is_run ? RunFolder(arguments.source).sides() : Sides());
  for (const std::string& warning : labels.warnings) say("warning: " + warning);
  const Classification found = classify_nodes(vectors, labels, config.thread_count(), talking());

  say(fmt::format("learnt from {} labelled nodes; in {}-fold cross-validation, Micro-F1 is {:.3f} and Macro-F1 {:.3f}",
                  found.labelled_nodes, found.folds, found.micro_f1, found.macro_f1));
  if (found.predictions.empty()) say("every node has a label already, so there is none to predict");
  Json result = {{"micro_f1", found.micro_f1},
                 {"macro_f1", found.macro_f1},
                 {"folds", found.folds},
                 {"labelled_nodes", found.labelled_nodes},
                 {"multi_label", found.is_multi_label}};
  std::optional<TableWriter> table;
  if (!arguments.output.empty())
    table.emplace(arguments.output, std::initializer_list<std::string_view>{"node", "label", "probability"});
  if (!table) result["predictions"] = Json::array();
  for (const auto& [row, label, probability] : found.predictions) {
    if (table) {
      table->add_row({vectors.names[row], labels.classes[label], fmt::format("{:.4f}", probability)});
    } else if (arguments.json) {
      result["predictions"].push_back(
          {{"node", vectors.names[row]}, {"label", labels.classes[label]}, {"probability", probability}});
    } else {
      fmt::print("{}\t{}\t{:.4f}\n", percent_escape(vectors.names[row], false),
                 percent_escape(labels.classes[label], false), probability);
    }
  }
  if (table) {
    table->commit();
    mention_table(arguments.output, found.predictions.size(), result);
  }
  if (arguments.json) print_json(result);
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
