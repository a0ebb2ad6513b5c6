// The commands that learn from examples: classify and predict.

#include "answers.h"
#include "console.h"
#include "label_scores.h"
#include "rwne/query/answerer.h"
#include "rwne/store/spare_output.h"
#include "rwne/support/text.h"

namespace rwne::app {
namespace {

struct LearnArguments : AnswerArguments {
  std::string labels;
  std::optional<std::string> ranked_class;
  std::vector<std::string> settings;
};

// A run, and the examples to learn from.
struct Learning {
  Learning(const LearnArguments& arguments, const LabelUse& use)
      : answerer(open_with_node_tables(arguments)), showing(answerer, arguments.showing) {
    Config config = answerer.config();
    if (!arguments.labels.empty()) config = for_other_labels(config, arguments.kind);
    if (use.as_numbers) config.labels = for_other_labels({}, arguments.kind).labels;  // The run's are about classes.
    config = with_arguments(config, arguments.settings, "", arguments.labels);
    require_spare_output(arguments.output, config.input_files());
    const bool is_other_use = use.as_numbers || (!use.ranked_class.empty() && !arguments.labels.empty());
    std::optional<Labels> found = is_other_use
                                      ? load_labels(config, answerer.vectors().names, answerer.kinds(), {}, use)
                                      : answerer.labels(config, talking());
    if (!found) throw InputError("there are no labels to learn from; give --labels FILE");
    labels = std::move(*found);
    threads = config.thread_count();
    for (const std::string& warning : labels.warnings) say("warning: " + warning);
  }

  Answerer answerer;
  Showing showing;
  Labels labels;
  int threads = 0;
};

void run_rank(const LearnArguments& arguments, const std::string& label) {
  if (label.empty()) throw InputError("--rank is empty; name a class");
  const Learning learning(arguments, {false, label});
  const ClassRanking found =
      learning.answerer.rank(learning.labels, label, arguments.kind, learning.threads, talking());
  say(fmt::format("learnt from {} nodes of the class {}, beside {}", found.members, quote(label),
                  found.has_only_members ? "unlabelled ones, which were taken to be outside it"
                                         : fmt::format("{} outside it", found.labelled_nodes - found.members)));
  say(found.folds == 0
          ? "one example cannot be hidden, so there is no score"
          : fmt::format("in {}-fold cross-validation, the average precision is {:.3f}, at a base rate of {:.3g}",
                        found.folds, found.score.average_precision, found.score.base_rate));
  RowPrinter printer(arguments, learning.showing, "predictions", {"label", "probability"});
  for (const auto [row, probability] : found.rows) printer.add(row, {label, probability});
  printer.finish(scores_json(found));
}

void say_scores(const Classification& found, const Labels& labels) {
  if (found.folds == 0)
    return say(fmt::format(
        "learnt from {} labelled nodes; most are alone in their class and cannot be hidden, so there is no score",
        found.labelled_nodes));
  say(fmt::format("learnt from {} labelled nodes; in {}-fold cross-validation, Micro-F1 is {:.3f} and Macro-F1 {:.3f}",
                  found.labelled_nodes, found.folds, found.micro_f1, found.macro_f1));
  say(fmt::format("always naming the commonest class, {}, would give Micro-F1 {:.3f} and Macro-F1 {:.3f}",
                  quote(labels.classes[found.commonest_class]), found.baseline_micro_f1, found.baseline_macro_f1));
  if (found.rare_classes.empty()) return;
  const ClassScore& rarest = found.rare_classes[0];
  say(
      fmt::format("the class {} is rare, and --rank lists its likeliest nodes; the average precision is {:.3f}, at a "
                  "base rate of {:.3g}",
                  quote(labels.classes[rarest.label]), rarest.average_precision, rarest.base_rate));
}

void run_classify(const LearnArguments& arguments) {
  if (arguments.ranked_class) return run_rank(arguments, *arguments.ranked_class);
  const Learning learning(arguments, {});
  const Labels& labels = learning.labels;
  const Classification found = learning.answerer.classify_kind(labels, arguments.kind, learning.threads, talking());
  say_scores(found, labels);
  if (found.predictions.empty()) say("every node has a label already, so there is none to predict");
  RowPrinter printer(arguments, learning.showing, "predictions", {"label", "probability"});
  for (const auto& [row, label, probability] : found.predictions)
    printer.add(row, {labels.classes[label], probability});
  printer.finish(scores_json(found, labels));
}

void run_predict(const LearnArguments& arguments) {
  if (arguments.labels.empty()) throw InputError("--values is empty; name a file");
  const Learning learning(arguments, {true});
  const Regression found = learning.answerer.predict(learning.labels, arguments.kind, learning.threads, talking());
  say(fmt::format("learnt from {} nodes; in {}-fold cross-validation, R² is {:.3f} and the mean error {:.4g}",
                  found.known_nodes, found.folds, found.r2, found.mae));
  say(fmt::format("always giving the mean would have a mean error of {:.4g}", found.baseline_mae));
  if (found.predictions.empty()) say("every node has a value already, so there is none to predict");
  RowPrinter printer(arguments, learning.showing, "predictions", {"value"});
  printer.write_fractions_as("{:.8g}");  // Values may be of any size.
  for (const auto [row, value] : found.predictions) printer.add(row, {value});
  printer.finish(scores_json(found));
}

}  // namespace

void add_classify(CLI::App& program) {
  Command command(program, "classify", "Learn from the labelled nodes, and label the others",
                  "rwne classify checkpoints/mine --labels labels.csv --output predicted.csv", run_classify);
  command.add_run_or_vectors();
  command.parser.add_option("--labels", command.arguments->labels, "The known labels; by default the run's")
      ->type_name("FILE");
  command.parser
      .add_option("--rank", command.arguments->ranked_class,
                  "List the unlabelled nodes by their chance of this class; labels of it alone will do")
      ->type_name("CLASS");
  add_answer_options(command, "The kind that the labels are of, where their ids fit several");
  command.add_settings();
}

void add_predict(CLI::App& program) {
  Command command(program, "predict", "Learn a number from the nodes that have it, and give it to the others",
                  "rwne predict checkpoints/mine --values prices.csv --output predicted.csv", run_predict);
  command.add_run_or_vectors();
  command.parser.add_option("--values", command.arguments->labels, "A table of nodes and their numbers")
      ->type_name("FILE")
      ->required();
  add_answer_options(command, "The kind that the values are of, where their ids fit several");
  command.add_settings();
}

}  // namespace rwne::app
