#include "rwne/query/cluster.h"

#include <fmt/ranges.h>

#include "answers.h"
#include "console.h"
#include "rwne/support/text.h"
#include "rwne/vectors/load.h"

namespace rwne::app {
namespace {

struct ClusterArguments {
  std::string source, output;
  std::int64_t clusters = 0;
  bool json = false;
};

void run_cluster(const ClusterArguments& arguments) {
  require_spare_output(arguments.source, arguments.output);
  const Vectors vectors = load_vectors(arguments.source, talking());
  const std::vector<NodeId> found = cluster_nodes(vectors, static_cast<std::size_t>(arguments.clusters), 0, talking());
  std::vector<std::size_t> sizes(*std::max_element(found.begin(), found.end()) + 1);
  for (const NodeId cluster : found) ++sizes[cluster];
  say(fmt::format("{} clusters{}, of {} to {} nodes", sizes.size(),
                  arguments.clusters == 0 ? " fit best (--clusters sets the number)" : "", sizes.back(),
                  sizes.front()));

  Json result = {{"clusters", sizes.size()}, {"sizes", sizes}};
  std::optional<TableWriter> table;
  if (!arguments.output.empty())
    table.emplace(arguments.output, std::initializer_list<std::string_view>{"node", "cluster"});
  for (std::size_t row = 0; row < found.size(); ++row) {
    if (table) {
      table->add_row({vectors.names[row], std::to_string(found[row])});
    } else if (arguments.json) {
      result["nodes"].push_back({{"node", vectors.names[row]}, {"cluster", found[row]}});
    } else {
      fmt::print("{}\t{}\n", percent_escape(vectors.names[row], false), found[row]);
    }
  }
  if (table) {
    table->commit();
    mention_table(arguments.output, found.size(), result);
  }
  if (arguments.json) print_json(result);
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
