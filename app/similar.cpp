#include "answers.h"
#include "console.h"
#include "rwne/query/answerer.h"

namespace rwne::app {
namespace {

struct SimilarArguments : QueryArguments {
  bool exact = false;
};

void run_similar(const SimilarArguments& arguments) {
  require_spare_output(arguments);
  const Answerer answerer = open_with_node_tables(arguments);
  const std::string& kind = arguments.kind;
  const std::vector<NodeId> rows = asked_nodes(
      arguments, [&] { return kind.empty() ? all_rows(answerer.vectors().names.size()) : answerer.rows_of_side(kind); },
      [&](const std::string& name) { return answerer.row_of(name, kind); });
  SimilarOptions options{static_cast<std::size_t>(arguments.top), {}, arguments.exact, 0, filter_of(arguments)};
  if (!arguments.among.empty()) options.among = answerer.rows_of_side(arguments.among);
  AnswerPrinter printer(arguments, Showing(answerer, arguments.showing), {"similar", "other", "cosine"});
  const auto print = [&](NodeId row, std::span<const Answer> list) { printer.add(row, {{list.begin(), list.end()}}); };
  const bool was_exact = answerer.similar(rows, options, print, talking());
  printer.finish();
  if (!was_exact) say("an index found these, and may have missed a few; --exact finds all, more slowly");
}

}  // namespace

void add_similar(CLI::App& program) {
  Command command(program, "similar", "List the nodes nearest to some, by cosine",
                  "rwne similar checkpoints/mine alice --top 5", run_similar);
  command.parser.add_option("RUN_OR_VECTORS", command.arguments->source, "A run folder or a file of vectors")
      ->required();
  add_query_options(command);
  command.parser.add_flag("--exact", command.arguments->exact, "Never use an index, however many nodes there are");
}

}  // namespace rwne::app
