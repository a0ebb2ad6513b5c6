// A node, then its neighbours: "a b c", or as typed, "a: b, c".

#include "rwne/input/formats/format.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {

void read_adjacency_list(TextSource& text, ReadContext& context) {
  const Config::Graph& options = context.options;
  Table table(text, TableOptions::without_header(options.separator, options.comments, options.skip_lines));
  const auto rows = table.sample();
  const bool colons = !rows.empty() && std::all_of(rows.begin(), rows.end(), [](const Row& row) {
    return row[0].ends_with(':') || has(row[0], ": ");
  });
  GraphBuilder& builder = context.builder;
  while (table.next()) {
    std::string_view name = table.field(0);
    std::string_view first_neighbour;
    if (colons && has(name, ":")) {
      const std::size_t colon = std::min(name.find(": "), name.rfind(':'));
      first_neighbour = trim(name.substr(colon + 1));
      name = trim(name.substr(0, colon));
    }
    const NodeId node = builder.add_node(name);
    for (std::size_t i = 0; i < table.fields().size(); ++i) {
      std::string_view neighbour = i == 0 ? first_neighbour : table.field(i);
      if (colons && neighbour.ends_with(',')) neighbour.remove_suffix(1);
      table.check_name(neighbour);
      if (!neighbour.empty()) builder.add_edge(Edge{node, builder.add_node(neighbour)}, {}, Direction::kUnstated);
    }
  }
  context.reading.separator = table.separator().name();
  context.reading.notes = table.notes();
}

}  // namespace rwne
