#include "rwne/model/proximity.h"

#include "commands.h"
#include "console.h"
#include "rwne/input/dataset.h"
#include "rwne/plan/settle.h"
#include "rwne/support/text.h"

namespace rwne::app {
namespace {

struct ProximityArguments {
  std::string graph, node;
  std::vector<std::string> settings;
  bool json = false;
};

void run_proximity(const ProximityArguments& arguments) {
  const Config config = with_arguments({}, arguments.settings, arguments.graph);
  const Graph graph = load_dataset(config).graph;
  const NodeId root = node_called(arguments.node, graph.names, graph.kinds);
  const Config settled = settle_choices(config, graph);
  const Graph walked = as_walked(graph, settled.walk.half_life, settled.walk.both_ways == true);
  const std::vector<double> row = proximity_row(walked, settled, root);
  std::vector<std::size_t> reached;
  for (std::size_t node = 0; node < row.size(); ++node) {
    if (row[node] > 0) reached.push_back(node);
  }
  std::stable_sort(reached.begin(), reached.end(), [&](std::size_t a, std::size_t b) { return row[a] > row[b]; });
  if (reached.empty()) say(fmt::format("{} has no way out, so its row is empty", quote(arguments.node)));

  // The names are distinct, so they skip the ordered object's linear search for a repeated key.
  Json::object_t entries;
  for (const std::size_t node : reached) {
    if (arguments.json) entries.emplace_back(graph.names[node], row[node]);
    if (!arguments.json) fmt::print("{}\t{:.6g}\n", percent_escape(graph.names[node], false), row[node]);
  }
  if (arguments.json) print_json(std::move(entries));
}

}  // namespace

void add_proximity(CLI::App& program) {
  Command command(program, "proximity", "Print one exact row of the proximity matrix D",
                  "rwne proximity edges.tsv --node alice --set walk.k=5", run_proximity);
  command.add_graph();
  command.parser.add_option("--node", command.arguments->node, "The row's node")->required()->type_name("NAME");
  command.add_settings();
  command.add_reading();
  command.add_json();
}

}  // namespace rwne::app
