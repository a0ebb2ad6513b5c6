// A NumPy or SciPy matrix as a graph: an adjacency matrix, an edge a row, or a 2 × E edge index. Nodes count from 0.

#include <cmath>

#include "rwne/input/formats/declared_nodes.h"
#include "rwne/input/formats/numpy_array.h"
#include "rwne/input/guess/question.h"
#include "rwne/input/table/cell_rows.h"

namespace rwne {
namespace {

enum class ArrayShape { kMatrix, kEdgeRows, kEdgeColumns };

// An adjacency matrix is mostly zeros, and two columns of ids have hardly any.
bool starts_with_ids(const NumpyArray& array, bool as_columns) {
  constexpr std::size_t kEdgesLookedAt = 1000;
  constexpr std::size_t kWidestTable = 64;
  const std::size_t edges = std::min(as_columns ? array.columns() : array.rows(), kEdgesLookedAt);
  if ((as_columns ? array.rows() : array.columns()) > kWidestTable || edges == 0) return false;
  std::size_t ids = 0;
  for (std::size_t edge = 0; edge < edges; ++edge) {
    const double first = as_columns ? array.number(0, edge) : array.number(edge, 0);
    const double second = as_columns ? array.number(1, edge) : array.number(edge, 1);
    const bool are_whole = std::floor(first) == first && std::floor(second) == second;
    // The first edges of an index are those of the nodes 0 and 1, and few make a short one.
    ids += are_whole && (as_columns ? first != second && first + second > 1 : first + second > 2 && second > 0) ? 1 : 0;
  }
  return 4 * ids >= (as_columns ? 2 : 3) * edges;
}

ArrayShape shape_of(const NumpyMatrix& matrix, const std::string& file, const Config::Graph& options) {
  if (matrix.dense() == nullptr || options.format == "matrix") return ArrayShape::kMatrix;
  if (options.format == "edge_index") return ArrayShape::kEdgeColumns;
  if (options.format == "edgelist") return ArrayShape::kEdgeRows;
  const NumpyArray& array = *matrix.dense();
  const bool is_table = array.holds_text() || options.source != "auto" || options.target != "auto";
  if (is_table && matrix.rows() > 2) return ArrayShape::kEdgeRows;
  // Few edges make a square too, but their ids then leave the diagonal no zeros.
  if (matrix.rows() == matrix.columns() && !array.holds_text()) {
    if (matrix.rows() > 3 || (array.number(0, 0) == 0 && array.number(matrix.rows() - 1, matrix.rows() - 1) == 0))
      return ArrayShape::kMatrix;
    throw ContentError(
        "this small square may be a matrix or a list of edges; set graph.format to matrix, edgelist or edge_index");
  }
  if (matrix.rows() == 2) return ArrayShape::kEdgeColumns;
  if (matrix.columns() <= 3) return ArrayShape::kEdgeRows;
  if (matrix.rows() == 3 && !array.holds_text() && starts_with_ids(array, true)) {
    throw OpenQuestion(file,
                       "these three rows may be sources, targets and weights, or a matrix; set graph.format to "
                       "edge_index or matrix",
                       {{"graph.format", "edge_index"}});
  }
  if (array.holds_text() || !starts_with_ids(array, false)) return ArrayShape::kMatrix;
  throw OpenQuestion(file,
                     fmt::format("this array of {} columns may hold an edge a row, or be a matrix; set graph.format to "
                                 "edgelist or matrix",
                                 matrix.columns()),
                     {{"graph.format", "edgelist"}});
}

CellRows rows_of_array(const std::shared_ptr<const NumpyMatrix>& matrix, bool as_columns, bool starts_with_ends) {
  if (matrix->dense() == nullptr) throw ContentError("a sparse matrix stands among the parts; move it out");
  const auto next = [matrix, as_columns, starts_with_ends, edge = std::size_t{0}](Row& row) mutable {
    const NumpyArray& array = *matrix->dense();
    if (edge == (as_columns ? array.columns() : array.rows())) return false;
    row.resize(as_columns ? array.rows() : array.columns());
    for (std::size_t field = 0; field < row.size(); ++field) {
      const auto [down, across] = as_columns ? std::pair(field, edge) : std::pair(edge, field);
      row[field] = array.cell_text(down, across);
      // Fractions where ids belong show that this is no list of edges.
      if (starts_with_ends && field < 2 && row[field].find('.') != std::string::npos) array.name(down, across);
    }
    ++edge;
    return true;
  };
  return {{"npy", false}, {}, next};
}

void read_as_table(const ByteSource& bytes, const std::shared_ptr<const NumpyMatrix>& first, bool as_columns,
                   ReadContext& context) {
  const bool starts_with_ends = context.options.source == "auto" && context.options.target == "auto";
  const auto rows_of_part = [=](ByteSource part) {
    return rows_of_array(std::make_shared<const NumpyMatrix>(part), as_columns, starts_with_ends);
  };
  TextSource text =
      as_text(bytes.name(), bytes.parts().size() > 1 ? join_parts(bytes.parts(), rows_of_part)
                                                     : rows_of_array(first, as_columns, starts_with_ends));
  try {
    read_edge_list(text, context);
  } catch (const ContentError& error) {
    text.fail("{}", error.what());
  }
  context.reading.separator.clear();
}

}  // namespace

void read_numpy_graph(ByteSource& bytes, ReadContext& context) {
  const Config::Graph& options = context.options;
  context.reading.format = bytes.bundle() != nullptr ? "npz" : "npy";
  const bool has_parts = bytes.parts().size() > 1;
  std::optional<ByteSource> first_part;
  if (has_parts) first_part = bytes.parts()[0].open();
  const auto matrix = std::make_shared<const NumpyMatrix>(first_part ? *first_part : bytes);
  const ArrayShape shape = shape_of(*matrix, bytes.name(), options);
  if (shape != ArrayShape::kMatrix) {
    const bool as_columns = shape == ArrayShape::kEdgeColumns;
    read_as_table(bytes, matrix, as_columns, context);
    context.reading.note("each {} is an edge; graph.format=matrix would read a matrix", as_columns ? "column" : "row");
    return;
  }
  if (has_parts) throw ContentError("{}", kMatrixInParts);
  const MatrixGraph graph(context, matrix->rows(), matrix->columns());
  matrix->for_each_nonzero([&](std::size_t row, std::size_t column, double weight) { graph.add(row, column, weight); });
  graph.name_nodes(0);
}

}  // namespace rwne
