// KONECT's out.* files: "% sym|asym|bip WEIGHTS", then "source target [weight [time]]".

#include "rwne/input/formats/format.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {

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
  const Direction direction = has(declaration, "asym") ? Direction::kDirected : Direction::kUndirected;

  Table table(text, TableOptions::without_header("space", "%", 0));
  WeightParser weights(context.options.decimal);
  while (table.next()) {
    if (table.fields().size() < 2) throw ContentError("an edge has no target; add one or remove the row");
    const auto weight =
        weighted && table.fields().size() > 2 ? std::optional(weights.parse(table.field(2))) : std::nullopt;
    if (bipartite) {
      context.builder.add_edge(fmt::format("left:{}", table.field(0)), fmt::format("right:{}", table.field(1)), weight,
                               direction);
    } else {
      context.builder.add_edge(table.field(0), table.field(1), weight, direction);
    }
  }
  if (bipartite)
    context.reading.notes.emplace_back("each side is numbered from 1, so names start with left: or right:");
}

}  // namespace rwne
