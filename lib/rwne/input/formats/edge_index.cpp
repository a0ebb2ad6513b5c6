// A row of sources, a row of targets, and perhaps a row of weights, as PyTorch Geometric holds edges.

#include "rwne/input/formats/format.h"
#include "rwne/input/guess/edge_header.h"
#include "rwne/input/table/numbers.h"

namespace rwne {

void read_edge_index(TextSource& text, ReadContext& context) {
  const Config::Graph& options = context.options;
  Table table(text, headless_table_options(options));
  std::vector<Row> rows;
  while (table.next()) {
    rows.emplace_back(table.fields().begin(), table.fields().end());
    if (rows.size() > 3 || rows.back().size() != rows[0].size()) {
      throw ContentError(
          "an edge index has two rows of one length, and perhaps a third of weights; correct it, or set graph.format");
    }
  }
  if (rows.size() < 2) throw ContentError("the row of targets is missing; add it, or set graph.format");
  if (options.sides == true) context.builder.declare_sides(kUnnamedSides);
  WeightParser weights(table.decimal(options.decimal));
  const auto id = [](const std::string& cell) {
    require_all_digits(cell);
    return whole_number_in_float(cell).value_or(cell);
  };
  for (std::size_t i = 0; i < rows[0].size(); ++i) {
    std::optional<double> weight;
    if (rows.size() == 3) weight = weights.parse(rows[2][i]);
    context.builder.add_edge(id(rows[0][i]), id(rows[1][i]), weight);
  }
  context.reading.separator = table.separator().name();
}

}  // namespace rwne
