// DIMACS: "p KIND NODES EDGES", then "a FROM TO WEIGHT" for an arc or "e FROM TO" for an edge. "c" starts a comment.

#include "rwne/input/formats/declared_nodes.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {

void read_dimacs(TextSource& text, ReadContext& context) {
  Table table(text, TableOptions::literal("space", "c % #"));
  if (!table.next()) return;
  const auto declared = parse_count(table.field(3));
  if (table.field(0) != "p" || !declared)
    throw ContentError("a DIMACS file starts with p KIND NODES EDGES; add that, or set graph.format");
  const std::uint64_t nodes = parse_node_count(table.field(2));
  const std::size_t arc_weight = table.field(1) == "min" ? 4 : 3;  // A flow arc gives its lower bound first.

  WeightParser weights;
  std::uint64_t edges = 0;
  while (table.next()) {
    const std::string_view kind = table.field(0);
    if (is_one_of(kind, {"n", "v", "x", "d"})) continue;           // These describe nodes.
    const std::size_t first = kind == "a" || kind == "e" ? 1 : 0;  // The PACE challenges leave the letter out.
    const Edge edge{parse_node_number(table.field(first), nodes), parse_node_number(table.field(first + 1), nodes)};
    const std::string_view weight = table.field(kind == "a" ? arc_weight : first + 2);
    context.builder.add_edge(edge, weight.empty() ? std::nullopt : std::optional(weights.parse(weight)),
                             kind == "a" ? Direction::kMatrixEntry : Direction::kUndirected);
    ++edges;
  }
  // Some files count an edge once for each direction.
  if (edges < *declared && 2 * edges != *declared) {
    throw ContentError("{} edges are declared but {} follow; the file may be cut short, so fetch it again", *declared,
                       edges);
  }
  add_numbered_nodes(context.builder, nodes, 1);
}

}  // namespace rwne
