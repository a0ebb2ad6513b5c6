#include "answers.h"
#include "console.h"
#include "rwne/query/answerer.h"

namespace rwne::app {
namespace {

struct ClusterArguments {
  std::string source, output;
  std::int64_t clusters = 0;
  bool json = false;
};

void run_cluster(const ClusterArguments& arguments) {
  require_spare_output(arguments.source, arguments.output);
  const Answerer answerer(arguments.source, talking());
  const std::vector<NodeId> found = answerer.cluster(static_cast<std::size_t>(arguments.clusters), 0, talking());
  std::vector<std::size_t> sizes(*std::max_element(found.begin(), found.end()) + 1);
  for (const NodeId cluster : found) ++sizes[cluster];
  say(fmt::format("{} clusters{}, of {} to {} nodes", sizes.size(),
                  arguments.clusters == 0 ? " fit best (--clusters sets the number)" : "", sizes.back(),
                  sizes.front()));

  RowPrinter printer(arguments.output, arguments.json, "nodes", {"node", "cluster"});
  for (std::size_t row = 0; row < found.size(); ++row) printer.add({answerer.vectors().names[row], found[row]});
  printer.finish({{"clusters", sizes.size()}, {"sizes", sizes}});
}

}  // namespace

void add_cluster(CLI::App& program) {
  Command command(program, "cluster", "Group the nodes by k-means",
                  "rwne cluster checkpoints/mine --output clusters.csv", run_cluster);
  command.parser.add_option("RUN_OR_VECTORS", command.arguments->source, "A run folder or a file of vectors")
      ->required();
  command.parser
      .add_option("--clusters", command.arguments->clusters, "How many; by default the number that fits best")
      ->type_name("K")
      ->check(CLI::Range(1, INT32_MAX));
  command.add_table_output();
  command.add_json();
}

}  // namespace rwne::app
