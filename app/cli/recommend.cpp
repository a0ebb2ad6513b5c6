#include "answers.h"
#include "console.h"
#include "rwne/query/answerer.h"
#include "rwne/store/spare_output.h"

namespace rwne::app {
namespace {

struct RecommendArguments : QueryArguments {
  std::string graph;
  std::vector<std::string> settings;
  std::vector<std::string> most_per;
  ListOptions list;  // A bare --like leaves one empty name.
};

// Without a node table, --where can only be meant for the rows of --graph, as in the commands that read a graph.
RecommendArguments with_conditions_placed(RecommendArguments arguments, const Answerer& answerer) {
  if (arguments.graph.empty() || arguments.where.empty()) return arguments;
  if (!arguments.node_tables.empty() || !answerer.catalogue().empty()) return arguments;
  arguments.settings.push_back(setting_for_conditions(arguments.where));
  arguments.where.clear();
  return arguments;
}

void run_recommend(const RecommendArguments& given) {
  Answerer answerer(given.source, talking());
  answerer.require_spare_output(given.output, given.node_tables);
  const RecommendArguments arguments = with_conditions_placed(given, answerer);
  if (arguments.graph.empty() && !arguments.settings.empty())
    throw InputError(
        "--source, --target, --weight, --time, --position, --link and --set say how to read --graph; give that too");
  if (!arguments.graph.empty()) {
    const Config reading = with_arguments(answerer.config(), arguments.settings, arguments.graph);
    require_spare_output(arguments.output, reading.input_files());
    answerer = answerer.with_graph_file(arguments.graph, reading.graph, talking());
  }
  answerer = answerer.with_node_tables(arguments.node_tables, InputFiles(), talking());
  const Names& names = answerer.graph_nodes(talking());  // Reading the graph may have something to say.
  ListQuestion question = question_of(arguments, names, answerer.graph_kinds(), arguments.list);
  for (const std::string& cap : arguments.most_per) question.list.most_per.push_back(Cap::parse(cap));
  AnswerPrinter printer(arguments, answerer, question, kRecommendWords);
  ask_recommend(answerer, question, std::bind_front(&AnswerPrinter::add, &printer), talking());
  printer.finish();
}

}  // namespace

void add_recommend(CLI::App& program) {
  Command command(program, "recommend", "List the likeliest missing edges of some nodes",
                  "rwne recommend checkpoints/mine --all --output recommended.csv", run_recommend);
  command.parser.add_option("RUN", command.arguments->source, "A run folder, or a file of vectors with --graph")
      ->required();
  add_query_options(command);
  ListOptions& list = command.arguments->list;
  command.parser
      .add_option(
          "--like", list.like,
          "Further items of the node, such as its cart, or those of a visitor; with neither, list what is popular")
      ->type_name("NODE")
      ->expected(0, -1);
  command.parser.add_option("--relation", list.relation, "List the missing edges of this relation")->type_name("NAME");
  command.parser.add_flag("--reverse", list.reverse, "List the likely sources of edges into the node");
  command.parser.add_flag("--next", list.next,
                          "List what comes right after the latest rows; --like is read oldest first");
  command.parser.add_flag("--together", list.together, "List what belongs in one basket with the given items");
  command.parser.add_flag("--again", list.again,
                          "Let what the node has already compete, by how likely it is to come again");
  command.parser
      .add_option("--most-per", command.arguments->most_per,
                  "List at most N for each value of a node table's column; it may be repeated")
      ->type_name("COLUMN=N")
      ->allow_extra_args(false);
  command.parser.add_flag("--diverse", list.diverse, "List fewer near-copies, by the vectors");
  command.parser.add_flag("--exact", list.exact, "Take no shortcut, such as the index of a large graph");
  command.parser.add_flag("--why", list.why, "Name the node's own items, or the path, that add most to each answer");
  command.parser.add_option("--graph", command.arguments->graph, "The edges that exist; by default the run's")
      ->type_name("FILE");
  command.add_settings();
  command.add_columns_and_links();
}

}  // namespace rwne::app
