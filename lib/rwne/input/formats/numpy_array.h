#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "rwne/input/containers/byte_source.h"

namespace rwne {

/// The content of an .npy file. Python objects are refused, so nothing is ever unpickled.
class NumpyArray {
 public:
  NumpyArray() = default;
  /// Throws ContentError unless `bytes` are a whole array of up to two dimensions.
  explicit NumpyArray(std::string bytes);
  static bool opens(std::string_view start) { return start.starts_with("\x93NUMPY"); }

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }  // 1 for a vector.
  bool holds_text() const { return kind_ == 'U' || kind_ == 'S'; }
  double number(std::size_t row, std::size_t column = 0) const;
  /// A cell as a node's name: text as it is, and a whole number in digits.
  std::string name(std::size_t row, std::size_t column = 0) const;
  /// A cell as a table has it: any number, and empty for NaN.
  std::string cell_text(std::size_t row, std::size_t column) const;

 private:
  void parse_header(std::string_view header);
  const char* cell(std::size_t row, std::size_t column) const;
  std::uint64_t bits_at(const char* place, std::size_t bytes) const;

  std::string bytes_;
  std::size_t start_ = 0;
  std::size_t rows_ = 0;
  std::size_t columns_ = 1;
  std::size_t item_bytes_ = 0;
  char kind_ = 0;
  bool big_endian_ = false;
  bool by_column_ = false;
};

inline constexpr std::string_view kMatrixInParts = "a matrix cannot come in parts; stack them, and save one";

/// A matrix from an .npy file, or from an .npz with one array or with SciPy's CSR, CSC or COO arrays.
class NumpyMatrix {
 public:
  explicit NumpyMatrix(ByteSource& bytes);
  static bool opens(ByteSource& bytes);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  /// Null for a sparse matrix.
  const NumpyArray* dense() const { return layout_.empty() ? &values_ : nullptr; }
  void for_each_nonzero(const std::function<void(std::size_t row, std::size_t column, double value)>& visit) const;

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::string layout_;  // csr, csc or coo; empty if dense.
  NumpyArray values_, major_, minor_;
};

}  // namespace rwne
