// METIS: "NODES EDGES [FORMAT [NODE_WEIGHTS]]", then line i lists the neighbours of node i, counted from 1. The three
// digits of FORMAT say whether a line starts with a size, goes on with node weights, and gives each edge a weight.

#include "rwne/input/formats/declared_nodes.h"
#include "rwne/input/table/fields.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {

void read_metis(TextSource& text, ReadContext& context) {
  FieldSplitter splitter;
  const auto& words = splitter.fields();
  const auto next_line = [&] {
    std::string_view line;
    do {
      if (!text.next_line(line)) return false;
    } while (trim(line).starts_with('%'));
    splitter.split(line);
    return true;
  };
  while (next_line() && words.empty()) {
  }
  if (words.size() < 2 || !parse_count(words[1]))
    throw ContentError("a METIS file starts with its counts of nodes and edges; add them, or set graph.format");
  const std::uint64_t nodes = parse_node_count(words[0]);
  const std::uint64_t edges = parse_count(words[1]).value_or(0);
  const std::uint64_t format = words.size() > 2 ? parse_count(words[2]).value_or(2) : 0;
  if (!contains(std::array<std::uint64_t, 8>{0, 1, 10, 11, 100, 101, 110, 111}, format)) {
    throw ContentError("{} is no METIS format, which has up to three digits of 0 or 1; correct it", quote(words[2]));
  }
  const std::uint64_t node_weights = words.size() > 3 ? parse_node_count(words[3]) : 1;
  const std::size_t leading = format / 100 + (format / 10 % 10) * node_weights;
  const std::size_t stride = 1 + format % 10;

  WeightParser weights;
  std::uint64_t node = 0;
  std::uint64_t arcs = 0;
  for (; next_line(); ++node) {
    if (words.empty()) continue;  // A node without neighbours.
    if (node >= nodes) throw ContentError("more lines than the {} nodes declared; correct the first line", nodes);
    if (words.size() < leading || (words.size() - leading) % stride != 0)
      throw ContentError("a weight is missing on this line; add it");
    for (std::size_t i = leading; i < words.size(); i += stride, ++arcs) {
      const Edge edge{static_cast<NodeId>(node), parse_node_number(words[i], nodes)};
      context.builder.add_edge(edge, stride == 2 ? std::optional(weights.parse(words[i + 1])) : std::nullopt,
                               Direction::kMatrixEntry);
    }
  }
  if (arcs != 2 * edges && arcs != edges) {
    throw ContentError(
        "{} edges are declared, but the lines list {} neighbours; the file may be cut short, so fetch it again", edges,
        arcs);
  }
  add_numbered_nodes(context.builder, nodes, 1, "", std::min(node, nodes));
}

}  // namespace rwne
