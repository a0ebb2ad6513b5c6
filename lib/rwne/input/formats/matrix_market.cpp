// Matrix Market, as coordinates or as a dense array. Nodes are named by their numbers, from 1.

#include "rwne/input/formats/declared_nodes.h"
#include "rwne/input/table/numbers.h"
#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

struct Banner {
  bool dense = false;
  bool symmetric = false;
  bool pattern = false;
};

Banner read_banner(TextSource& text) {
  std::string_view line;
  while (text.peek_line(line) && trim(line).empty()) text.next_line(line);
  const std::string words = lowercase(line.substr(0, 200));
  if (!has(words, "matrixmarket")) return {};  // Some collections leave it out.
  text.next_line(line);
  if (has(words, "complex") || has(words, "hermitian") || has(words, "skew")) {
    throw ContentError(
        "a complex or skew-symmetric matrix is no graph; save it as real or pattern, general or symmetric");
  }
  return {has(words, "array"), has(words, "symmetric"), has(words, "pattern")};
}

}  // namespace

void read_matrix_market(TextSource& text, ReadContext& context) {
  const Banner banner = read_banner(text);
  Table table(text, TableOptions::literal("space", "% #"));
  if (!table.next()) return;
  const std::uint64_t size_line = text.line_number();
  const std::uint64_t rows = parse_node_count(table.field(0));
  const std::uint64_t columns = parse_node_count(table.field(1));
  const bool square = rows == columns;
  if (banner.symmetric && !square) throw ContentError("a symmetric matrix must be square; correct the size line");
  const std::uint64_t cells = banner.symmetric ? rows * (rows + 1) / 2 : rows * columns;
  const auto declared = banner.dense ? cells : parse_count(table.field(2));
  if (!declared) throw ContentError("the size line lacks the count of entries; write ROWS COLUMNS ENTRIES");
  check_declared_nodes(square ? rows : rows + columns, std::min(*declared, UINT64_MAX / 4));

  const MatrixGraph graph(context, rows, columns);
  WeightParser weights(context.options.decimal);
  const Direction direction = square && !banner.symmetric ? Direction::kMatrixEntry : Direction::kUndirected;
  std::uint64_t entries = 0;
  for (Edge cell{0, 0}; table.next(); ++entries) {
    if (entries == *declared) throw ContentError("more entries than the {} declared; correct the size line", *declared);
    if (!banner.dense) cell = {parse_node_number(table.field(0), rows), parse_node_number(table.field(1), columns)};
    const std::string_view value = table.field(banner.dense ? 0 : 2);
    const bool has_weight = banner.dense || (!banner.pattern && !value.empty() && context.options.weighted != false);
    const auto weight = has_weight ? std::optional(weights.parse(value)) : std::nullopt;
    if (!banner.dense || weight != 0) {
      graph.add(cell.source, cell.target, weight, direction);
      const bool needs_mirror = banner.symmetric && (context.options.directed == true || graph.is_two_sided());
      if (needs_mirror && cell.source != cell.target) graph.add(cell.target, cell.source, weight, direction);
    }
    // An array runs down each column, and a symmetric one starts at the diagonal.
    ++cell.source;
    if (cell.source == rows) cell = {banner.symmetric ? cell.target + 1 : 0, cell.target + 1};
  }
  if (entries < *declared) {
    fail_at(text.name(), size_line,
            fmt::format("{} entries are declared but {} follow; the file may be cut short, so fetch it again",
                        *declared, entries));
  }
  graph.name_nodes(1);
}

}  // namespace rwne
