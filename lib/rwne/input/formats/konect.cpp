// KONECT's out.* files: "% sym|asym|bip WEIGHTS", then "source target [weight [time]]".

#include <map>

#include "rwne/input/formats/format.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

// In a dynamic network each row adds (+1) or removes (-1) an edge. The graph is what is left at the end.
class EdgeEvents {
 public:
  void add(Edge edge, bool is_undirected, bool adds, double time) {
    if (is_undirected && edge.target < edge.source) std::swap(edge.source, edge.target);
    Event& last = last_.try_emplace({edge.source, edge.target}, Event{time, adds}).first->second;
    if (time >= last.time) last = {time, adds};
  }

  void finish(GraphBuilder& builder, Direction direction) const {
    for (const auto& [ends, event] : last_) {
      if (event.adds) builder.add_edge(Edge{ends.first, ends.second}, {}, direction);
    }
  }

 private:
  struct Event {
    double time;
    bool adds;
  };
  std::map<std::pair<NodeId, NodeId>, Event> last_;
};

}  // namespace

void read_konect(TextSource& text, ReadContext& context) {
  std::string_view line;
  while (text.next_line(line) && trim(line).empty()) {
  }
  const std::string declaration = lowercase(line);
  if (!trim(line).starts_with('%') || !(has(declaration, "sym") || has(declaration, "bip"))) {
    throw ContentError("a KONECT file starts with % sym, % asym or % bip; add that, or set graph.format=edgelist");
  }
  const bool bipartite = has(declaration, "bip");
  const bool weighted = !has(declaration, "unweighted") && context.options.weighted != false;
  const bool dynamic = has(declaration, "dynamic");
  const Direction direction = has(declaration, "asym") ? Direction::kDirected : Direction::kUndirected;
  GraphBuilder& builder = context.builder;
  if (has(declaration, "positive")) builder.count_repeats();

  Kinds kinds{kUnnamedSides, {}, true};
  const auto add_end = [&](std::string_view id, std::uint8_t side) {
    if (!bipartite) return builder.add_node(id);
    const NodeId node = builder.add_node(fmt::format("{}:{}", kinds.names[side], id));
    if (node == kinds.of.size()) kinds.of.push_back(side);
    return node;
  };
  Table table(text, TableOptions::literal("space", "%"));
  WeightParser weights(context.options.decimal);
  EdgeEvents events;
  while (table.next()) {
    if (table.fields().size() < 2) throw ContentError("an edge has no target; add one or remove the row");
    const Edge edge{add_end(table.field(0), 0), add_end(table.field(1), 1)};
    std::optional<double> weight;
    if ((weighted || dynamic) && table.fields().size() > 2) weight = weights.parse(table.field(2));
    if (dynamic)
      events.add(edge, direction == Direction::kUndirected, weight.value_or(1) > 0,
                 parse_number(table.field(3)).value_or(0));
    if (!dynamic) builder.add_edge(edge, weight, direction);
  }
  events.finish(builder, direction);
  if (dynamic) context.reading.note("edges come and go in this file; the graph has those that are left at the end");
  if (bipartite) context.reading.note("each side is numbered from 1, so names start with left: or right:");
  if (bipartite && context.options.sides != false) builder.set_kinds(std::move(kinds));
}

}  // namespace rwne
