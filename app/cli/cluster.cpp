#include "answers.h"
#include "console.h"
#include "label_scores.h"
#include "rwne/query/answerer.h"

namespace rwne::app {
namespace {

struct ClusterArguments : AnswerArguments {
  std::int64_t clusters = 0;
};

void run_cluster(const ClusterArguments& arguments) {
  const Answerer answerer = open_with_node_tables(arguments);
  const Showing showing(answerer, arguments.showing);
  const Clustering found =
      answerer.cluster_kind(arguments.kind, static_cast<std::size_t>(arguments.clusters), 0, talking());
  std::vector<std::size_t> sizes(std::ranges::max(found.clusters) + 1);
  for (const NodeId cluster : found.clusters) ++sizes[cluster];
  say(fmt::format("{} clusters{}, of {} to {} nodes", sizes.size(),
                  arguments.clusters == 0 ? " fit best (--clusters sets the number)" : "", sizes.back(),
                  sizes.front()));
  if (found.modularity && found.chance)
    say(fmt::format("their modularity is {:.3f}; shuffled edges allow {:.3f}", *found.modularity,
                    found.chance->chance_modularity));

  RowPrinter printer(arguments, showing, "nodes", {"cluster"});
  for (std::size_t i = 0; i < found.rows.size(); ++i) printer.add(found.rows[i], {found.clusters[i]});
  Json result = {{"clusters", sizes.size()}, {"sizes", sizes}};
  result.update(scores_json(found));
  printer.finish(std::move(result));
}

}  // namespace

void add_cluster(CLI::App& program) {
  Command command(program, "cluster", "Group the nodes, and say whether the groups are real",
                  "rwne cluster checkpoints/mine --output clusters.csv", run_cluster);
  command.add_run_or_vectors();
  command.parser
      .add_option("--clusters", command.arguments->clusters, "How many; by default the number that fits best")
      ->type_name("K")
      ->check(CLI::Range(1, INT32_MAX));
  add_answer_options(command, "Group only the nodes of this kind");
}

}  // namespace rwne::app
