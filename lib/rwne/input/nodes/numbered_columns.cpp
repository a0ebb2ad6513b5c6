// Features whose columns have numbers for names: rows of index:value, and NumPy or SciPy matrices.

#include "rwne/input/nodes/feature_rows.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

bool is_indexed_value(std::string_view cell) {
  const std::size_t colon = cell.rfind(':');
  return colon != std::string_view::npos && colon > 0 && parse_number(cell.substr(colon + 1)) && !looks_like_date(cell);
}

}  // namespace

bool has_indexed_values(std::string_view text) {
  std::size_t lines = 0;
  std::size_t indexed = 0;
  for (std::string_view line : split(text, '\n')) {
    line = trim(line);
    const std::size_t last = line.find_last_of(" \t,;");
    if (last == std::string_view::npos || line.starts_with('#')) continue;
    ++lines;
    const std::string_view word = line.substr(last + 1, line.find('"', last + 2) - last - 1);
    indexed += is_indexed_value(word) ? 1 : 0;
  }
  return indexed > 0 && 2 * indexed >= lines;
}

FeatureRows read_indexed_rows(TextSource& text, const KnownNodes& nodes, ColumnChoices& choices) {
  FeatureRows rows;
  FeaturesBuilder& builder = rows.cells;
  for (std::string_view line; text.next_line(line);) {
    line = trim(line);
    if (line.empty() || (line.starts_with('#') && !nodes.has(line.substr(0, line.find_first_of("\t ,;"))))) continue;

    std::size_t end = line.find('\t');
    if (end == std::string_view::npos) end = nodes.has(line) ? line.size() : line.find_first_of(" ,;");
    const std::string_view name = trim(line.substr(0, end));
    if (builder.nodes().size() == 0 && !has(line, ":") && !nodes.has(name)) continue;  // A header.
    if (is_indexed_value(name) && !nodes.has(name))
      throw ContentError("the row has no node; start it with the node's name");
    builder.start_node(name);
    for (line.remove_prefix(std::min(end, line.size())); !line.empty();) {
      const std::string_view word = line.substr(0, line.find_first_of(" \t,;\""));
      line.remove_prefix(std::min(word.size() + 1, line.size()));
      if (word.empty()) continue;
      const std::size_t colon = word.rfind(':');
      const auto value =
          colon == std::string_view::npos || colon == 0 ? std::nullopt : parse_number(word.substr(colon + 1));
      if (!value) throw ContentError("{} is not index:number; correct it", quote(word));
      if (!choices.drops(word.substr(0, colon))) builder.add(word.substr(0, colon), *value);
    }
  }
  return rows;
}

FeatureRows read_feature_matrix(const NumpyMatrix& matrix, const Names& names, ColumnChoices& choices) {
  std::uint64_t least = UINT64_MAX;
  std::uint64_t most = 0;
  for (std::size_t node = 0; node < names.size(); ++node) {
    const std::uint64_t number = parse_count(names[node]).value_or(UINT64_MAX);
    least = std::min(least, number);
    most = std::max(most, number);
  }
  const bool counts_from_one = least == 1 && most == matrix.rows();
  const bool by_number = most < matrix.rows() || counts_from_one;
  if (!by_number && matrix.rows() != names.size()) {
    throw ContentError("the matrix has {} rows for {} nodes; give a row to each, or a table that names them",
                       matrix.rows(), names.size());
  }
  if (matrix.rows() > names.size() + limits::kUnlistedNodes)
    throw ContentError("the matrix has {} rows, past the limit for {} nodes; check it", matrix.rows(), names.size());
  std::vector<std::tuple<std::uint32_t, std::uint32_t, double>> cells;
  matrix.for_each_nonzero(
      [&](std::size_t row, std::size_t column, double value) { cells.emplace_back(row, column, value); });
  std::stable_sort(cells.begin(), cells.end(),
                   [](const auto& a, const auto& b) { return std::get<0>(a) < std::get<0>(b); });
  FeatureRows rows;
  FeaturesBuilder& builder = rows.cells;
  auto cell = cells.begin();
  for (std::size_t row = 0; row < matrix.rows(); ++row) {
    builder.start_node(by_number ? std::to_string(row + (counts_from_one ? 1 : 0)) : std::string(names[row]));
    for (; cell != cells.end() && std::get<0>(*cell) == row; ++cell) {
      const std::string column = std::to_string(std::get<1>(*cell));
      if (!choices.drops(column)) builder.add(column, std::get<2>(*cell));
    }
  }
  rows.notes.emplace_back(by_number
                              ? fmt::format("row 1 belongs to the node named {}, and so on", counts_from_one ? 1 : 0)
                              : "the rows follow the nodes in the order in which the graph's file first names them");
  return rows;
}

}  // namespace rwne
