#include "commands.h"
#include "console.h"
#include "rwne/graph/nodes/label_copies.h"
#include "rwne/graph/shape.h"
#include "rwne/graph/write_edges.h"
#include "rwne/input/dataset.h"
#include "rwne/plan/memory.h"
#include "rwne/store/spare_output.h"
#include "rwne/support/machine.h"
#include "rwne/support/text.h"

namespace rwne::app {
namespace {

struct InspectArguments {
  std::string graph, labels, write_edges, preset;
  std::vector<std::string> settings;
  bool json = false;
};

void run_inspect(const InspectArguments& arguments) {
  const Config config =
      with_arguments(base_config(arguments.preset), arguments.settings, arguments.graph, arguments.labels);
  require_spare_output(arguments.write_edges, config.input_files());
  const Dataset dataset = load_dataset(config);
  const Graph& graph = dataset.graph;
  if (!arguments.write_edges.empty()) write_edge_list(graph, arguments.write_edges);
  const Shape shape = measure_shape(graph);
  const double memory = estimate_memory(graph, config);
  Json summary = summarise(dataset);
  if (const auto copy =
          dataset.labels ? find_copy_in_features(graph.features, graph.names, *dataset.labels) : std::nullopt)
    summary["warnings"].push_back(*copy);
  if (!arguments.json) {
    fmt::print("{}\ndegree: least {}, median {}, mean {:.2f}, most {}\n", reading_text(config.graph.path, summary),
               shape.min_degree, shape.median_degree, shape.mean_degree, shape.max_degree);
    fmt::print("components: {}; the largest has {} nodes; isolated nodes: {}\n", shape.components,
               shape.largest_component, shape.isolated_nodes);
    fmt::print("memory: training needs about {} of the {} available\n", format_bytes(memory),
               format_bytes(static_cast<double>(memory_limit())));
    return;
  }
  summary.update({{"degree",
                   {{"min", shape.min_degree},
                    {"median", shape.median_degree},
                    {"mean", shape.mean_degree},
                    {"max", shape.max_degree}}},
                  {"components", shape.components},
                  {"largest_component", shape.largest_component},
                  {"isolated_nodes", shape.isolated_nodes},
                  {"memory_bytes", static_cast<std::uint64_t>(memory)}});
  print_json(summary);
}

}  // namespace

void add_inspect(CLI::App& program) {
  Command command(program, "inspect", "Say how a graph file reads, and what training it needs",
                  "rwne inspect edges.csv --set graph.directed=true", run_inspect);
  command.add_graph();
  command.parser.add_option("--labels", command.arguments->labels, "Read these labels too")->type_name("FILE");
  command.parser
      .add_option("--write-edges", command.arguments->write_edges,
                  "Write the edges that training would see, between tabs")
      ->type_name("FILE");
  command.add_preset();
  command.add_settings();
  command.add_reading();
  command.add_test();
  command.add_node_tables();
  command.add_json();
}

}  // namespace rwne::app
