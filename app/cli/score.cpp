#include "answers.h"
#include "console.h"
#include "rwne/query/read_pairs.h"

namespace rwne::app {
namespace {

struct ScoreArguments : AnswerArguments {
  std::string pairs, relation;
};

void run_score(const ScoreArguments& arguments) {
  const Answerer answerer(arguments.source, talking());
  answerer.require_spare_output(arguments.output, {arguments.pairs});
  const std::vector<ScoredPair> pairs =
      read_pairs(answerer, arguments.pairs, arguments.relation, InputFiles(), talking());
  const std::vector<float> scores = answerer.score(pairs, 0, talking());
  const Showing showing(answerer, arguments.showing, Showing::Numbers::kGraphNodes);
  const bool has_relations = std::ranges::any_of(pairs, [](const ScoredPair& pair) { return !pair.relation.empty(); });
  std::vector<std::string> columns{"target", "score"};
  if (has_relations) columns.insert(columns.begin(), "relation");
  RowPrinter printer(arguments, showing, "scores", columns, "source");
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto& [source, target, relation] = pairs[i];
    if (has_relations) printer.add(source, {relation, showing.name_of(target), scores[i]});
    if (!has_relations) printer.add(source, {showing.name_of(target), scores[i]});
  }
  printer.finish(Json::object());
}

}  // namespace

void add_score(CLI::App& program) {
  Command command(program, "score", "Score given pairs or triples, as recommend would",
                  "rwne score checkpoints/mine pairs.csv --output scores.csv", run_score);
  command.parser.add_option("RUN", command.arguments->source, "A run folder")->required();
  command.parser
      .add_option("PAIRS", command.arguments->pairs, "A table of pairs or of triples, or - for standard input")
      ->required();
  command.parser.add_option("--relation", command.arguments->relation, "The relation of each row that names none")
      ->type_name("NAME");
  command.parser.add_flag("--plain-ids", command.arguments->showing.plain_ids,
                          "Write ids as the input had them, without their kind");
  command.add_table_output();
  command.add_json();
}

}  // namespace rwne::app
