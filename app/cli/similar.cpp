#include "answers.h"
#include "console.h"
#include "rwne/query/answerer.h"

namespace rwne::app {
namespace {

struct SimilarArguments : QueryArguments {
  bool exact = false;
};

void run_similar(const SimilarArguments& arguments) {
  const Answerer answerer = open_with_node_tables(arguments);
  ListQuestion question = question_of(arguments, answerer.vectors().names, answerer.kinds());
  question.list.exact = arguments.exact;
  AnswerPrinter printer(arguments, answerer, question, kSimilarWords);
  const bool was_exact = ask_similar(answerer, question, std::bind_front(&AnswerPrinter::add, &printer), talking());
  printer.finish();
  if (!was_exact) say("an index found these, and may have missed a few; --exact finds all, more slowly");
}

}  // namespace

void add_similar(CLI::App& program) {
  Command command(program, "similar", "List the nodes nearest to some, by cosine",
                  "rwne similar checkpoints/mine alice --top 5", run_similar);
  command.add_run_or_vectors();
  add_query_options(command);
  command.parser.add_flag("--exact", command.arguments->exact, "Never use an index, however many nodes there are");
}

}  // namespace rwne::app
