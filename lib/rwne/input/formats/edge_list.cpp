// One edge a row: CSV, TSV, and columns between blanks.

#include "rwne/input/formats/format.h"
#include "rwne/input/table/edge_columns.h"
#include "rwne/input/table/edge_header.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// The value of `key` in a Python or JSON dict such as {'weight': 2.0}, or "".
std::string_view dict_value(std::string_view dict, const std::string& key) {
  for (const char mark : {'\'', '"'}) {
    const std::size_t at = dict.find(fmt::format("{0}{1}{0}:", mark, key));
    if (at == std::string_view::npos) continue;
    std::string_view value = dict.substr(at + key.size() + 3);
    value = trim(value.substr(0, value.find_first_of(",}")));
    if (value.ends_with(')')) value = value.substr(value.find('(') + 1);  // NumPy 2 prints np.float64(2.0).
    while (!value.empty() && has("'\")", value.substr(value.size() - 1))) value.remove_suffix(1);
    while (!value.empty() && has("'\"", value.substr(0, 1))) value.remove_prefix(1);
    return value;
  }
  return {};
}

void check_shape(const Table& table, const EdgeColumns& columns) {
  const std::size_t width = table.fields().size();
  for (const auto& [column, role] : {std::pair(columns.source, "source"), std::pair(columns.target, "target")}) {
    if (!table.field(column).empty()) continue;
    throw ContentError(
        "the {} in column {} is empty; fill it in or remove the row{}", role, table.describe_column(column),
        table.header().empty() ? ", or set graph.separator, graph.skip_lines or graph.format=adjlist" : "");
  }
  if (columns.width && width != columns.width) {
    throw ContentError(
        "this row has {} columns and the first has {}; set graph.format=adjlist if rows list neighbours, "
        "graph.weighted=true if "
        "some weights are left out, or graph.separator or graph.skip_lines",
        width, *columns.width);
  }
  // An unquoted separator inside a name or a weight shifts the columns.
  if (!table.header().empty() && width > table.header().size() && !columns.attributes) {
    throw ContentError(
        "this row has {} columns and the header has {}; quote values that hold the separator, or set graph.separator",
        width, table.header().size());
  }
}

Direction direction_of(const Table& table, const EdgeColumns& columns) {
  if (columns.direction) {
    const std::string word = lowercase(table.field(*columns.direction));
    if (word.empty()) return Direction::kUnstated;
    return word == "directed" ? Direction::kDirected : Direction::kUndirected;
  }
  const bool arrow =
      columns.target == columns.source + 2 && is_one_of(table.field(columns.source + 1), {"->", "=>", "\u2192"});
  return arrow ? Direction::kDirected : Direction::kUnstated;
}

void describe(const Table& table, const EdgeColumns& columns, Reading& reading) {
  reading.separator = table.separator().name();
  reading.header = table.header();
  reading.source_column = table.describe_column(columns.source);
  reading.target_column = table.describe_column(columns.target);
  if (columns.weight || columns.attributes) reading.weight_column = table.describe_column(columns.weight.value_or(2));
  reading.notes = table.notes();
  reading.notes.insert(reading.notes.end(), columns.notes.begin(), columns.notes.end());
}

}  // namespace

void read_edge_list(TextSource& text, ReadContext& context) {
  const Config::Graph& options = context.options;
  Table table(text, edge_table_options(options));
  if (!table.next()) return;  // First, so that an error in the columns points at a row.
  const EdgeColumns columns = find_edge_columns(table, options);
  const std::string weight_key = options.weight == "auto" ? "weight" : options.weight;
  WeightParser weights(columns.attributes ? "." : options.decimal);
  for (const Row& row : table.sample()) {
    if (columns.weight && *columns.weight < row.size()) weights.learn(row[*columns.weight]);
  }

  do {
    check_shape(table, columns);
    std::string_view weight;
    if (columns.weight) weight = table.field(*columns.weight);
    if (columns.attributes && options.weighted != false) weight = dict_value(table.field(2), weight_key);
    if (columns.weight && weight.empty() && options.weighted != true) {
      throw ContentError("the weight in column {} is empty; fill it in, or set graph.weighted=true to count it as 1",
                         table.describe_column(*columns.weight));
    }
    table.check_name(table.field(columns.target));
    context.builder.add_edge(table.field(columns.source), table.field(columns.target),
                             weight.empty() ? std::nullopt : std::optional(weights.parse(weight)),
                             direction_of(table, columns));
  } while (table.next());

  describe(table, columns, context.reading);
  if (weights.uses_decimal_comma()) context.reading.notes.emplace_back("weights have decimal commas (graph.decimal)");
}

}  // namespace rwne
