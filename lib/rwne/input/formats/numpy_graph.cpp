// A NumPy or SciPy matrix as a graph: an adjacency matrix, an edge a row, or a 2 × E edge index. Nodes count from 0.

#include "rwne/input/formats/declared_nodes.h"
#include "rwne/input/formats/numpy_array.h"

namespace rwne {
namespace {

enum class ArrayShape { kMatrix, kEdgeRows, kEdgeColumns };

ArrayShape shape_of(const NumpyMatrix& matrix, const std::string& format) {
  if (matrix.dense() == nullptr || format == "matrix") return ArrayShape::kMatrix;
  if (format == "edge_index") return ArrayShape::kEdgeColumns;
  if (format == "edgelist") return ArrayShape::kEdgeRows;
  const NumpyArray& array = *matrix.dense();
  // Few edges make a square too, but their ids then leave the diagonal no zeros.
  if (matrix.rows() == matrix.columns() && !array.holds_text()) {
    if (matrix.rows() > 3 || (array.number(0, 0) == 0 && array.number(matrix.rows() - 1, matrix.rows() - 1) == 0))
      return ArrayShape::kMatrix;
    throw ContentError(
        "this small square may be a matrix or a list of edges; set graph.format to matrix, edgelist or edge_index");
  }
  if (matrix.rows() == 2) return ArrayShape::kEdgeColumns;
  return matrix.columns() <= 3 ? ArrayShape::kEdgeRows : ArrayShape::kMatrix;
}

void read_listed_edges(const NumpyArray& array, bool as_columns, ReadContext& context) {
  const std::size_t fields = as_columns ? array.rows() : array.columns();
  if (fields < 2 || fields > 3)
    throw ContentError("an edge has two ends and perhaps a weight, not {} values; check the array's shape", fields);
  if (context.options.sides == true) context.builder.declare_sides(kUnnamedSides);
  for (std::size_t edge = 0; edge < (as_columns ? array.columns() : array.rows()); ++edge) {
    const auto name = [&](std::size_t field) { return as_columns ? array.name(field, edge) : array.name(edge, field); };
    std::optional<double> weight;
    if (fields == 3 && context.options.weighted != false)
      weight = as_columns ? array.number(2, edge) : array.number(edge, 2);
    context.builder.add_edge(name(0), name(1), weight);
  }
  context.reading.note("each {} is an edge; graph.format=matrix would read a matrix", as_columns ? "column" : "row");
}

}  // namespace

void read_numpy_graph(ByteSource& bytes, ReadContext& context) {
  context.reading.format = bytes.bundle() != nullptr ? "npz" : "npy";
  const NumpyMatrix matrix(bytes);
  const ArrayShape shape = shape_of(matrix, context.options.format);
  if (shape != ArrayShape::kMatrix)
    return read_listed_edges(*matrix.dense(), shape == ArrayShape::kEdgeColumns, context);
  const MatrixGraph graph(context, matrix.rows(), matrix.columns());
  matrix.for_each_nonzero([&](std::size_t row, std::size_t column, double weight) { graph.add(row, column, weight); });
  graph.name_nodes(0);
}

}  // namespace rwne
