// A node, then its neighbours: "a b c", or as typed, "a: b, c". Or networkx's multiline form.

#include <fmt/ranges.h>

#include "rwne/input/formats/format.h"
#include "rwne/input/guess/edge_header.h"
#include "rwne/input/guess/table_shapes.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

void read_multiline_lists(Table& table, ReadContext& context) {
  WeightParser weights;
  const std::string key = context.options.weight == "auto" ? "weight" : context.options.weight;
  while (table.next()) {
    const NodeId node = context.builder.add_end(table.field(0), 0);
    const auto degree = parse_count(table.field(1));
    if (!degree) throw ContentError("expected a node and its degree; correct the line");
    for (std::uint64_t i = 0; i < *degree; ++i) {
      if (!table.next())
        throw ContentError("a node lacks some of its {} neighbours; the file may be cut short, so fetch it again",
                           *degree);
      const std::string attributes = fmt::format("{}", fmt::join(std::span(table.fields()).subspan(1), " "));
      const std::string_view weight = dict_value(attributes, key);
      if (!weight.empty()) context.reading.weight_column = key;
      context.builder.add_edge(Edge{node, context.builder.add_end(table.field(0), 1)},
                               weight.empty() ? std::nullopt : std::optional(weights.parse(weight)),
                               Direction::kUnstated);
    }
  }
}

}  // namespace

void read_adjacency_list(TextSource& text, ReadContext& context) {
  const Config::Graph& options = context.options;
  Table table(text, headless_table_options(options));
  const auto rows = table.sample();
  if (options.sides == true) context.builder.declare_sides(kUnnamedSides);
  if (is_multiline_adjacency(rows)) return read_multiline_lists(table, context);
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
    const NodeId node = builder.add_end(name, 0);
    for (std::size_t i = 0; i < table.fields().size(); ++i) {
      std::string_view neighbour = i == 0 ? first_neighbour : table.field(i);
      if (colons && neighbour.ends_with(',')) neighbour.remove_suffix(1);
      table.check_name(neighbour);
      if (!neighbour.empty()) builder.add_edge(Edge{node, builder.add_end(neighbour, 1)}, {}, Direction::kUnstated);
    }
  }
  context.reading.separator = table.separator().name();
  context.reading.notes = table.notes();
}

}  // namespace rwne
