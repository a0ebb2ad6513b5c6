#include "rwne/input/guess/table_shapes.h"

#include "rwne/input/guess/column_words.h"
#include "rwne/input/guess/edge_header.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

using Shape = std::optional<std::string_view>;

struct TableStart {
  std::span<const Row> rows;
  std::string_view text;
  std::string_view extension;
};

bool is_zero_cell(const std::string& cell) { return cell.empty() || parse_number(cell) == 0 || cell == "0,0"; }

bool has_only_numbers(std::span<const Row> rows, std::size_t first_column) {
  return std::all_of(rows.begin(), rows.end(), [&](const Row& row) {
    const auto is_value = [](const std::string& cell) { return cell.empty() || looks_numeric(cell); };
    return std::all_of(row.begin() + static_cast<std::ptrdiff_t>(std::min(first_column, row.size())), row.end(),
                       is_value);
  });
}

// The share of the cells in `columns` columns from `first_column` on that are zero or empty.
double share_of_zeros(std::span<const Row> rows, std::size_t first_column, std::size_t columns) {
  double zeros = 0;
  for (const Row& row : rows) {
    for (std::size_t column = first_column; column < first_column + columns; ++column)
      zeros += column >= row.size() || is_zero_cell(row[column]) ? 1 : 0;
  }
  return zeros / static_cast<double>(rows.size() * columns);
}

Shape named_matrix(const TableStart& table) {
  const Row& header = table.rows[0];
  const auto body = table.rows.subspan(1);
  const std::size_t width = std::max(header.size(), widest_row(body));
  if (body.size() < 2 || width < 3 || !has_column_names(table.rows)) return std::nullopt;
  const bool has_row_names = header[0].empty() || !Cells(body, 0).numeric() || width > header.size();
  if (!has_only_numbers(body, has_row_names ? 1 : 0)) return std::nullopt;
  const Cells names(body, 0);
  const auto is_column_name = [&](std::string_view name) { return contains(header, name); };
  if (names.unique() && names.all(is_column_name)) return "matrix";
  // Otherwise it may link two kinds of node, if nothing says that it lists edges.
  constexpr std::size_t kLeastTwoSidedWidth = 4;  // Three columns are two ends and a weight.
  constexpr double kLeastZeros = 0.25;
  const auto names_weights = [](const std::string& cell) { return cell.size() > 1 && is_weight_name(cell); };
  const bool names_edges =
      !find_end_columns(header).empty() || std::any_of(header.begin(), header.end(), names_weights);
  if (width < kLeastTwoSidedWidth || names_edges) return std::nullopt;
  const bool numbers_its_rows = names.count_rows() && !has_row_names && !is_zero_cell(body.back()[0]);
  const std::size_t first = has_row_names || numbers_its_rows ? 1 : 0;
  // An edge list's first two columns hold many different ids.
  const bool first_column_fits = first == 1 ? names.unique() : names.distinct().size() <= 2;
  const bool starts_with_values = share_of_zeros(body, first, 2) >= kLeastZeros;
  const bool is_sparse = share_of_zeros(body, first, width - first) >= kLeastZeros;
  return answer_if<std::string_view>(first_column_fits && starts_with_values && is_sparse, "matrix");
}

Shape plain_matrix(const TableStart& table) {
  const auto rows = table.rows;
  const std::size_t width = rows[0].size();
  if (width < 3 || rows.size() < 3 || !is_even(rows) || !has_only_numbers(rows, 0)) return std::nullopt;
  bool zero_diagonal = true;
  bool symmetric = true;
  for (std::size_t i = 0; i < std::min(rows.size(), width); ++i) {
    zero_diagonal &= is_zero_cell(rows[i][i]);
    for (std::size_t j = 0; j < i; ++j) symmetric &= rows[i][j] == rows[j][i];
  }
  const auto is_bit = [](std::string_view cell) { return parse_number(cell) == 0 || parse_number(cell) == 1; };
  const bool starts_with_bits = Cells(rows, 0).all(is_bit) && Cells(rows, 1).all(is_bit) && Cells(rows, 2).all(is_bit);
  constexpr std::size_t kWidestWholeMatrix = 100;  // Of a wider one, the sample may hold only the first rows.
  constexpr double kMostZeroIds = 0.6;             // No edge list has the node 0 at so many of its ends.
  const bool may_be_square = rows.size() == width || (rows.size() < width && width > kWidestWholeMatrix);
  // Three columns may as well be two ends and a weight, so they must show more signs.
  if (width == 3)
    return answer_if<std::string_view>(may_be_square && zero_diagonal && (symmetric || starts_with_bits), "matrix");
  const bool is_like_adjacency = may_be_square && (zero_diagonal || symmetric);
  const bool starts_with_values = starts_with_bits || share_of_zeros(rows, 0, 2) > kMostZeroIds;
  return answer_if<std::string_view>(is_like_adjacency || starts_with_values, "matrix");
}

Shape two_long_rows(const TableStart& table) {
  constexpr std::size_t kLeastIndexWidth = 5;        // Two shorter rows are two edges.
  constexpr std::size_t kSampleFillingWidth = 4000;  // A row this long may leave no room for the second in the sample.
  const std::size_t width = table.rows[0].size();
  const bool has_two_rows = table.rows.size() == 2 || (table.rows.size() == 1 && width > kSampleFillingWidth);
  const auto is_id = [](const std::string& cell) { return parse_count(cell) || whole_number_in_float(cell); };
  const bool are_ids = std::all_of(table.rows.begin(), table.rows.end(),
                                   [&](const Row& row) { return std::all_of(row.begin(), row.end(), is_id); });
  return answer_if<std::string_view>(
      has_two_rows && width >= kLeastIndexWidth && is_even(table.rows) && are_ids && table.extension != ".adjlist",
      "edge_index");
}

// Line i lists the neighbours of node i, so j on line i means i on line j.
Shape metis_lists(const TableStart& table) {
  constexpr std::size_t kMostHeaderCells = 4;  // Nodes, edges, the kind of weights, and their number.
  // These two bound the time.
  constexpr std::size_t kCheckedLines = 200;
  constexpr std::size_t kLongestCheckedLine = 10'000;
  // An edge list may have a few arcs both ways by chance. Fewer suffice if they are all that the header counts.
  constexpr std::size_t kConvincingArcs = 6;
  constexpr std::size_t kLeastArcs = 4;
  const Row& first = table.rows[0];
  const auto nodes = parse_count(first[0]);
  const auto edges = first.size() >= 2 && first.size() <= kMostHeaderCells ? parse_count(first[1]) : std::nullopt;
  if (!nodes || !edges || !has_only_numbers(table.rows, 0) || table.rows.size() - 1 > *nodes) return std::nullopt;
  if (table.extension == ".graph" && (first.size() > 2 || !is_even(table.rows))) return "metis";
  std::vector<std::string> lists;  // With a space around each number.
  for (const std::string_view line : split(table.text, '\n')) {
    if (!trim(line).starts_with('%') && (!lists.empty() || !trim(line).empty()))
      lists.push_back(fmt::format(" {} ", line));
  }
  std::size_t confirmed = 0;
  for (std::size_t node = 1; node < std::min(lists.size(), kCheckedLines); ++node) {
    for (const std::string_view word : split(lists[node], ' ')) {
      const auto other = parse_count(word);
      if (other == node || other == 0 || other > nodes) return std::nullopt;
      if (!other || *other >= lists.size() || lists[*other].size() > kLongestCheckedLine) continue;
      if (!has(lists[*other], fmt::format(" {} ", node))) return std::nullopt;
      ++confirmed;
    }
  }
  const bool all_are_confirmed = confirmed >= kLeastArcs && confirmed == 2 * *edges;
  return answer_if<std::string_view>(confirmed >= kConvincingArcs || all_are_confirmed, "metis");
}

Shape multiline_lists(const TableStart& table) {
  return answer_if<std::string_view>(is_multiline_adjacency(table.rows), "adjlist");
}

constexpr Rule<TableStart, std::string_view> kShapeRules[] = {
    {"names stand above and beside a block of numbers", ",a,b / a,0,1 / b,1,0", named_matrix},
    {"it is a block of numbers with a matrix's zeros or symmetry", "0 1 1 / 1 0 0 / 1 0 0", plain_matrix},
    {"it has two long rows of ids", "0 0 1 2 3 / 1 4 2 3 4", two_long_rows},
    {"after the counts, line i lists the neighbours of node i", "3 2 / 2 / 1 3 / 2", metis_lists},
    {"each node's degree counts the lines after it", "a 1 / b {} / b 0", multiline_lists},
};

}  // namespace

bool has_column_names(std::span<const Row> rows) {
  const Row& first = rows[0];
  const bool lacks_corner = rows.size() > 1 && rows[1].size() == first.size() + 1;
  const auto is_name = [](const std::string& cell) { return !cell.empty() && !looks_numeric(cell); };
  if (first[0].empty() || std::any_of(first.begin() + 1, first.end(), is_name)) return true;
  // Numbers name the columns if they all differ, and are the rows' names too or follow a word.
  const std::set<std::string_view> distinct(first.begin(), first.end());
  if (distinct.size() < first.size() || rows.size() < 2) return false;
  if (lacks_corner) return is_even(rows.subspan(1)) && rows[1][0] == first[0];
  const bool corner_fits = names_kind_of_node(first[0]) || (first.size() > 1 && rows[1][0] == first[1]);
  return is_name(first[0]) && first.size() > 3 && corner_fits;
}

bool is_multiline_adjacency(std::span<const Row> rows) {
  bool has_attributes = false;
  for (std::size_t at = 0; at < rows.size();) {
    const auto degree = rows[at].size() == 2 ? parse_count(rows[at][1]) : std::nullopt;
    if (!degree) return false;
    ++at;
    for (std::uint64_t i = 0; i < *degree && at < rows.size(); ++i, ++at) {
      if (rows[at].size() > 1 && !rows[at][1].starts_with('{')) return false;
      has_attributes |= rows[at].size() > 1;
    }
  }
  return has_attributes;
}

Decision<std::string_view> find_table_shape(TextSource& source, std::string_view extension,
                                            const Config::Graph& options) {
  const bool columns_are_given =
      options.source != "auto" || options.target != "auto" || options.weight != "auto" || !options.where.empty();
  if (columns_are_given) return {};
  const std::string_view text = source.peek();
  try {
    ByteSource bytes("", "\xEF\xBB\xBF" + std::string(text));
    const std::optional<CellFormat>& format = source.cell_format();
    TextSource start = format ? TextSource(std::move(bytes), *format) : TextSource(std::move(bytes), "UTF-8");
    const Table table(start, headless_table_options(options));
    std::span<const Row> rows = table.sample();
    while (rows.size() > 1 && rows[0].size() == 1 && !looks_numeric(rows[0][0])) rows = rows.subspan(1);  // Titles.
    return rows.empty() ? Decision<std::string_view>() : decide(kShapeRules, TableStart{rows, text, extension});
  } catch (const InputError&) {
    return {};  // The reader will meet the same fault, and knows its place.
  }
}

}  // namespace rwne
