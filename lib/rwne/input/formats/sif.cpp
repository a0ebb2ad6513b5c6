// Cytoscape's Simple Interaction Format: "node relation node...", or a node alone.

#include "rwne/input/formats/format.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {

void read_sif(TextSource& text, ReadContext& context) {
  const Config::Graph& options = context.options;
  // The format's own rule: with a tab anywhere, only tabs separate, and names may hold spaces.
  const std::string separator = options.separator != "auto" ? options.separator
                                : has(text.peek(), "\t")    ? "tab"
                                                            : "space";
  Table table(text, TableOptions::literal(separator, options.comments, options.skip_lines));
  GraphBuilder& builder = context.builder;
  while (table.next()) {
    if (table.fields().size() == 2)
      throw ContentError("a relation has no target; add one, or set graph.format=edgelist");
    const NodeId node = builder.add_node(table.field(0));
    for (std::size_t i = 2; i < table.fields().size(); ++i) {
      if (!table.field(i).empty())
        builder.add_edge(Edge{node, builder.add_node(table.field(i))}, {}, Direction::kUnstated);
    }
  }
  context.reading.separator = table.separator().name();
  context.reading.notes = table.notes();
}

}  // namespace rwne
