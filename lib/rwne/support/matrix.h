#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

namespace rwne {

/// A view of a dense row-major matrix.
template <typename T>
struct MatrixView {
  T* data = nullptr;
  std::size_t rows = 0;
  std::size_t columns = 0;

  T* operator[](std::size_t row) const { return data + row * columns; }
  std::span<T> row(std::size_t row) const { return {(*this)[row], columns}; }
  std::span<T> values() const { return {data, rows * columns}; }
  MatrixView slice(std::size_t begin, std::size_t end) const { return {(*this)[begin], end - begin, columns}; }
  operator MatrixView<const T>() const { return {data, rows, columns}; }
};
using Rows = MatrixView<float>;
using ConstRows = MatrixView<const float>;

/// A zeroed float matrix on huge pages where the system has them: random row reads otherwise miss the TLB.
/// Those of a large one take memory only once they are written.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns);
  /// Stands on memory that `owner` keeps alive, such as a mapped file. Write to it only after allow_writes().
  static Matrix borrowing(ConstRows rows, std::shared_ptr<const void> owner);
  static Matrix copy_of(ConstRows rows);
  /// Those `rows` of `table`.
  static Matrix copy_of(ConstRows table, std::span<const std::uint32_t> rows);

  /// Makes a mapped file's rows writable. The changes stay in this process, and never reach the file.
  void allow_writes() const;

  Rows view() { return view_; }
  ConstRows view() const { return view_; }
  std::size_t rows() const { return view_.rows; }
  std::size_t columns() const { return view_.columns; }
  float* operator[](std::size_t row) { return view_[row]; }
  const float* operator[](std::size_t row) const { return view_[row]; }

 private:
  struct Unmap {
    std::size_t bytes;
    void operator()(void* address) const;
  };
  std::unique_ptr<void, Unmap> mapping_{nullptr, Unmap{0}};
  std::shared_ptr<const void> owner_;
  Rows view_;
};

/// Asks for huge pages under memory that is allocated but not yet written. Only a hint.
void advise_huge_pages(void* address, std::size_t bytes);

/// Gives the system the whole pages under allocated memory whose content is no longer needed. They then read as zeros.
void discard_pages(std::span<std::byte> memory);

/// Makes `values` that many zeros, for an array that will be read at random.
template <typename T>
void resize_on_huge_pages(std::vector<T>& values, std::size_t size) {
  values = {};
  values.reserve(size);
  advise_huge_pages(values.data(), size * sizeof(T));
  values.resize(size);
}

}  // namespace rwne
