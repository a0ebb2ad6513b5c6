// MATLAB files with the matrices `network` (nodes × nodes) and `group` (nodes × labels). Nodes are named from 0.

#include <matio.h>

#include <cmath>
#include <fstream>
#include <functional>
#include <memory>

#include "rwne/input/formats/declared_nodes.h"
#include "rwne/support/limits.h"

namespace rwne {
namespace {

using MatFile = std::unique_ptr<mat_t, decltype(&Mat_Close)>;
using MatVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

// matio reports a short or damaged read only to its log, and hands back what it has.
thread_local bool matio_complained = false;

MatFile open_matlab(const std::filesystem::path& path) {
  Mat_LogInitFunc("rwne", [](int /*level*/, auto* /*message*/) { matio_complained = true; });
  matio_complained = false;
  MatFile file(Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close);
  if (!file) throw ContentError("cannot be opened as a MATLAB file; give an unpacked .mat file by its path");
  return file;
}

// In a version 5 file each element states its length, so a cut shows without unpacking anything.
void check_not_cut(const std::filesystem::path& path) {
  constexpr std::uint64_t kHeaderBytes = 128;
  std::ifstream stream(path, std::ios::binary);
  char header[kHeaderBytes] = {};
  stream.read(header, sizeof header);
  if (std::string_view(header + 124, 4) != std::string_view("\0\1IM", 4)) return;
  std::uint64_t end = kHeaderBytes;
  std::uint32_t tag[2] = {};
  while (stream.seekg(static_cast<std::streamoff>(end)).read(reinterpret_cast<char*>(tag), sizeof tag))
    end += sizeof tag + tag[1];
  if (end > std::filesystem::file_size(path)) throw ContentError("the file is cut short; fetch it again");
}

MatVariable read_matrix(const std::filesystem::path& path, const char* name) {
  const MatFile file = open_matlab(path);
  check_not_cut(path);
  const MatVariable info(Mat_VarReadInfo(file.get(), name), Mat_VarFree);
  if (!info) throw ContentError("there is no variable `{}`; save the matrix under that name", name);
  const bool is_matrix = info->class_type >= MAT_C_SPARSE && info->class_type <= MAT_C_UINT64 && info->rank == 2;
  if (!is_matrix || info->isComplex != 0) throw ContentError("`{}` is not a real matrix; save it as one", name);
  // Deflate packs at most about 1,000 to 1.
  const double cells =
      static_cast<double>(info->dims[1]) * (info->class_type == MAT_C_SPARSE ? 1 : static_cast<double>(info->dims[0]));
  if (std::max(info->dims[0], info->dims[1]) > limits::kNodes ||
      cells > 1100.0 * static_cast<double>(std::filesystem::file_size(path))) {
    throw ContentError("`{}` is declared {} by {}, past the limit for a file of this size; save it again", name,
                       info->dims[0], info->dims[1]);
  }
  MatVariable variable(Mat_VarRead(file.get(), name), Mat_VarFree);
  if (!variable || variable->data == nullptr || matio_complained)
    throw ContentError("`{}` is damaged; fetch the file again", name);
  return variable;
}

double value_at(const void* data, matio_types type, std::size_t index) {
  const auto as = [&](auto sample) { return static_cast<double>(static_cast<const decltype(sample)*>(data)[index]); };
  switch (type) {
    case MAT_T_DOUBLE: return as(double{});
    case MAT_T_SINGLE: return as(float{});
    case MAT_T_INT8: return as(std::int8_t{});
    case MAT_T_UINT8: return as(std::uint8_t{});
    case MAT_T_INT16: return as(std::int16_t{});
    case MAT_T_UINT16: return as(std::uint16_t{});
    case MAT_T_INT32: return as(std::int32_t{});
    case MAT_T_UINT32: return as(std::uint32_t{});
    case MAT_T_INT64: return as(std::int64_t{});
    case MAT_T_UINT64: return as(std::uint64_t{});
    default: throw ContentError("a matrix holds no numbers; save it as double");
  }
}

void for_each_nonzero(const matvar_t& matrix, const std::function<void(Edge, double)>& visit) {
  const std::size_t rows = matrix.dims[0];
  const std::size_t columns = matrix.dims[1];
  const auto* sparse = matrix.class_type == MAT_C_SPARSE ? static_cast<const mat_sparse_t*>(matrix.data) : nullptr;
  const auto require = [](bool sound) {
    if (!sound) throw ContentError("a sparse matrix is damaged; fetch the file again");
  };
  require(sparse == nullptr || sparse->njc == columns + 1);
  for (std::size_t column = 0; column < columns; ++column) {
    const std::size_t begin = sparse != nullptr ? sparse->jc[column] : column * rows;
    const std::size_t end = sparse != nullptr ? sparse->jc[column + 1] : begin + rows;
    require(sparse == nullptr || (begin <= end && end <= sparse->nir && end <= sparse->ndata));
    for (std::size_t i = begin; i < end; ++i) {
      const std::size_t row = sparse != nullptr ? sparse->ir[i] : i - begin;
      require(row < rows);
      const double value = value_at(sparse != nullptr ? sparse->data : matrix.data, matrix.data_type, i);
      if (value != 0) visit({static_cast<NodeId>(row), static_cast<NodeId>(column)}, value);
    }
  }
}

void read_network(const std::filesystem::path& path, ReadContext& context) {
  const MatVariable network = read_matrix(path, "network");
  const MatrixGraph graph(context, network->dims[0], network->dims[1]);
  for_each_nonzero(*network, [&](Edge cell, double weight) { graph.add(cell.source, cell.target, weight); });
  graph.name_nodes(0);
  context.reading.has_labels = MatVariable(Mat_VarReadInfo(open_matlab(path).get(), "group"), Mat_VarFree) != nullptr;
}

Labels read_groups(const std::filesystem::path& path) {
  const MatVariable group = read_matrix(path, "group");
  const std::size_t rows = group->dims[0];
  const std::size_t columns = group->dims[1];
  LabelsBuilder labels;
  if (std::min(rows, columns) == 1) {
    std::vector<double> class_numbers(
        std::max(rows, columns) <= limits::kUnlistedNodes || group->class_type != MAT_C_SPARSE ? rows * columns : 0);
    if (class_numbers.empty())
      throw ContentError("`group` is declared past the limit for a file of this size; save it as a full matrix");
    for_each_nonzero(*group, [&](Edge cell, double value) { class_numbers[cell.source + cell.target] = value; });
    for (std::size_t node = 0; node < class_numbers.size(); ++node) {
      if (!std::isnan(class_numbers[node])) labels.add(std::to_string(node), fmt::format("{}", class_numbers[node]));
    }
    return labels.build();
  }
  const MatVariable network(Mat_VarReadInfo(open_matlab(path).get(), "network"), Mat_VarFree);
  const bool is_transposed = network && network->rank == 2 && network->dims[0] == columns && rows != columns;
  std::vector<Edge> cells;
  for_each_nonzero(*group, [&](Edge cell, double value) {
    if (!(value > 0)) return;  // -1 says that a node is not in the class.
    cells.push_back(is_transposed ? Edge{cell.target, cell.source} : cell);
  });
  std::stable_sort(cells.begin(), cells.end(), [](Edge a, Edge b) { return a.source < b.source; });
  for (const Edge cell : cells) labels.add(std::to_string(cell.source), std::to_string(cell.target));
  return labels.build();
}

}  // namespace

RWNE_PROVIDE(read_matlab, read_network);
RWNE_PROVIDE(read_matlab_labels, read_groups);

}  // namespace rwne
