#include "rwne/input/links/shared_ids.h"

#include "rwne/support/text.h"

namespace rwne {
namespace {

// Such as 'paper:7', or nothing if none of `nodes` is of that kind.
std::string example_of(const Graph& graph, const std::vector<NodeId>& nodes, KindId kind) {
  const auto found =
      std::find_if(nodes.begin(), nodes.end(), [&](NodeId node) { return graph.kinds.of[node] == kind; });
  return found == nodes.end() ? "" : quote(graph.names[*found]);
}

void doubt_table(const Graph& graph, const std::vector<std::vector<NodeId>>& nodes_of_tables, std::size_t number,
                 Reading& reading) {
  const LinkedTable& table = reading.tables[number];
  for (const LinkedTable::Ids& ids : table.ids) {
    const KindId kind = graph.kinds.named(ids.kind);
    for (std::size_t other = 0; ids.shared == 0 && other < number; ++other) {
      const std::string theirs = example_of(graph, nodes_of_tables[other], kind);
      if (theirs.empty()) continue;
      return reading.warn("{} shares no ids of the kind {} with {}: it has {}, and that has {}; make them agree",
                          table.file, quote(ids.kind), reading.tables[other].file,
                          example_of(graph, nodes_of_tables[number], kind), theirs);
    }
  }
  const bool is_apart =
      std::all_of(table.ids.begin(), table.ids.end(), [](const auto& ids) { return ids.shared == 0; });
  const bool is_said_of_other = number == 0 && reading.tables.size() == 2;
  if (!is_apart || is_said_of_other) return;
  reading.warn(
      "{} shares no ids with the other tables, so it adds nothing to them; the kinds are {}. If two are one, name them "
      "alike, as COLUMN=KIND",
      table.file, graph.kinds.listed());
}

// Two kinds may both be numbered from 1, but names that both have are likely the same things.
void doubt_twin_kinds(const Graph& graph, Reading& reading) {
  constexpr std::size_t kComparedIds = 200;
  const Kinds& kinds = graph.kinds;
  std::vector<std::vector<std::string_view>> names(kinds.count());
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    std::vector<std::string_view>& own = names[kinds.of[node]];
    const std::string_view id = kinds.plain_id(node, graph.names[node]);
    if (own.size() < kComparedIds && !parse_number(id)) own.push_back(id);
  }
  const auto are_mostly_in = [&](std::size_t kind, std::size_t other) {
    const auto is_in_other = [&](std::string_view id) {
      return graph.names.find(kinds.name_for(static_cast<KindId>(other), id)).has_value();
    };
    const auto shared = std::count_if(names[kind].begin(), names[kind].end(), is_in_other);
    return shared >= 2 && 2 * shared > std::ssize(names[kind]);
  };
  for (std::size_t second = 1; second < kinds.count(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      if (!are_mostly_in(first, second) && !are_mostly_in(second, first)) continue;
      reading.warn("the kinds {} and {} have mostly the same ids; if they are one kind, give the column as {}",
                   quote(kinds.names[first]), quote(kinds.names[second]),
                   quote(kinds.names[second] + "=" + kinds.names[first]));
      break;
    }
  }
}

}  // namespace

void count_shared_ids(const Graph& graph, const std::vector<std::vector<NodeId>>& nodes_of_tables, Reading& reading) {
  const Kinds& kinds = graph.kinds;
  std::vector<std::uint8_t> tables_of_node(graph.nodes());
  for (const std::vector<NodeId>& nodes : nodes_of_tables) {
    for (const NodeId node : nodes) ++tables_of_node[node];
  }
  for (std::size_t number = 0; number < nodes_of_tables.size(); ++number) {
    std::vector<LinkedTable::Ids>& ids = reading.tables[number].ids;
    for (const std::string& name : kinds.names) ids.push_back({name});
    for (const NodeId node : nodes_of_tables[number]) {
      ++ids[kinds.of[node]].count;
      ids[kinds.of[node]].shared += tables_of_node[node] > 1 ? 1 : 0;
    }
    std::erase_if(ids, [](const LinkedTable::Ids& some) { return some.count == 0; });
    doubt_table(graph, nodes_of_tables, number, reading);
  }
  doubt_twin_kinds(graph, reading);
}

}  // namespace rwne
