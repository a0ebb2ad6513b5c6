// A matrix as a table, with or without names for its rows and columns. An empty cell is 0.

#include "rwne/input/formats/declared_nodes.h"
#include "rwne/input/guess/edge_header.h"
#include "rwne/input/guess/table_shapes.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

class MatrixTable {
 public:
  MatrixTable(TextSource& text, ReadContext& context)
      : table_(text, headless_table_options(context.options)),
        context_(context),
        weights_(table_.decimal(context.options.decimal)) {}

  void read() {
    while (table_.sample().size() > 1 && table_.sample()[0].size() == 1 && !looks_numeric(table_.sample()[0][0]))
      table_.skip_first_row("title");
    if (table_.sample().empty()) return;
    read_header();
    while (table_.next()) read_row();
    context_.reading.separator = table_.separator().name();
    add_edges();
  }

 private:
  void read_header() {
    const auto rows = table_.sample();
    const bool has_header = context_.options.header.value_or(has_column_names(rows));
    const auto body = rows.subspan(has_header ? 1 : 0);
    const Cells first(body, 0);
    const bool lacks_corner = has_header && widest_row(body) == rows[0].size() + 1;
    const bool numbers_rows = has_header && first.unique() && (first.size() > 2 || rows[0][0].empty());
    has_row_names_ = lacks_corner || numbers_rows || (!first.empty() && !first.numeric());
    if (!has_header) return;
    table_.next();
    const std::size_t corner = has_row_names_ && !lacks_corner ? 1 : 0;
    if (corner == 1 && !table_.field(0).empty()) side_names_[0] = table_.field(0);
    for (std::size_t i = corner; i < table_.fields().size(); ++i) add_name(column_names_, table_.field(i));
    columns_ = column_names_.size();
  }

  static void add_name(Names& names, std::string_view name) {
    if (names.find(name)) throw ContentError("the name {} stands twice along the matrix; keep one", quote(name));
    names.add(name);
  }

  void read_row() {
    const std::size_t first = has_row_names_ ? 1 : 0;
    if (has_row_names_ && is_total(table_.field(0))) return;
    const std::size_t width = table_.fields().size() - first;
    if (columns_ == 0) columns_ = width;
    if (width > columns_ || (width < columns_ && !table_.separator().marks_empty_cells())) {
      throw ContentError("this row has {} values and the matrix has {} columns; correct it, or set graph.format", width,
                         columns_);
    }
    if (has_row_names_) add_name(row_names_, table_.field(0));
    for (NodeId column = 0; column < width; ++column) {
      const std::string_view cell = table_.value(first + column);
      if (cell.empty() || cell == "0" || (column < column_names_.size() && is_total(column_names_[column]))) continue;
      const double weight = weights_.parse(cell);
      if (weight != 0) entries_.push_back({{rows_, column}, weight});
    }
    ++rows_;
  }

  // Rows and columns are the same nodes if they are as many, and have the same names where both have names.
  bool is_square() const {
    if (row_names_.size() == 0 || column_names_.size() == 0) return rows_ == columns_;
    std::set<std::string> spellings;
    for (std::size_t column = 0; column < columns_; ++column) spellings.insert(header_word(column_names_[column]));
    std::size_t shared = 0;
    std::size_t alike = 0;
    for (std::size_t row = 0; row < rows_; ++row) {
      shared += column_names_.find(row_names_[row]) ? 1 : 0;
      alike += spellings.count(header_word(row_names_[row]));
    }
    const bool are_numbers = looks_numeric(row_names_[0]);
    if (shared < rows_ && 2 * alike > rows_ && !are_numbers && !context_.options.sides) {
      throw ContentError(
          "the rows and the columns have nearly the same names, but not all; correct them, or set graph.sides");
    }
    return shared == rows_ && (rows_ == columns_ || (!are_numbers && shared > 0));
  }

  void add_edges() {
    GraphBuilder& builder = context_.builder;
    const bool two_sided = context_.options.sides.value_or(!is_square());
    if (two_sided) builder.declare_sides(side_names_);
    const auto add_all = [&](const Names& own, const Names& other, std::size_t count, std::uint8_t side) {
      const Names& names = own.size() == 0 && !two_sided && other.size() == count ? other : own;
      std::vector<NodeId> nodes;
      for (std::size_t i = 0; i < count; ++i) {
        const std::string name = names.size() > 0 ? std::string(names[i]) : std::to_string(i);
        nodes.push_back(side == 1 && is_total(name) ? kNoNode : builder.add_end(name, side));
      }
      return nodes;
    };
    const std::vector<NodeId> row_nodes = add_all(row_names_, column_names_, rows_, 0);
    const std::vector<NodeId> column_nodes = add_all(column_names_, row_names_, columns_, 1);
    for (const auto& [cell, weight] : entries_) {
      if (column_nodes[cell.target] == kNoNode) continue;
      builder.add_edge(Edge{row_nodes[cell.source], column_nodes[cell.target]}, weight,
                       two_sided ? Direction::kUndirected : Direction::kMatrixEntry);
    }
  }

  Table table_;
  ReadContext& context_;
  WeightParser weights_;
  SideNames side_names_ = kUnnamedSides;
  bool has_row_names_ = false;
  Names row_names_, column_names_;
  NodeId rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<GivenEdge> entries_;
};

}  // namespace

void read_dense_matrix(TextSource& text, ReadContext& context) { MatrixTable(text, context).read(); }

}  // namespace rwne
