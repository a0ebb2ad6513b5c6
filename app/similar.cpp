#include "commands.h"
#include "console.h"
#include "rwne/support/text.h"
#include "rwne/vectors/load.h"

namespace rwne::app {
namespace {

struct SimilarArguments {
  std::string source, node;
  std::int64_t top = 10;
  bool json = false;
};

void run_similar(const SimilarArguments& arguments) {
  const Vectors vectors = load_vectors(arguments.source, talking());
  Json similar = Json::array();
  for (const Neighbour neighbour :
       most_similar(vectors, vectors.row_of(arguments.node), static_cast<std::size_t>(arguments.top))) {
    const std::string_view name = vectors.names[neighbour.row];
    if (arguments.json) similar.push_back({{"name", name}, {"cosine", neighbour.cosine}});
    if (!arguments.json) fmt::print("{}\t{:.6f}\n", percent_escape(name, false), neighbour.cosine);
  }
  if (arguments.json) print_json({{"node", arguments.node}, {"similar", similar}});
}

}  // namespace

void add_similar(CLI::App& program) {
  Command command(program, "similar", "List the nodes nearest to one, by cosine",
                  "rwne similar checkpoints/mine alice --top 5", run_similar);
  command.parser.add_option("RUN_OR_VECTORS", command.arguments->source, "A run folder or a word2vec file")->required();
  command.parser.add_option("NODE", command.arguments->node, "The node's name")->required();
  command.parser.add_option("--top", command.arguments->top, "How many to list")
      ->capture_default_str()
      ->check(CLI::Range(1, INT32_MAX));
  command.add_json();
}

}  // namespace rwne::app
