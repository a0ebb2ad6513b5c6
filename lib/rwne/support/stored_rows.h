#pragma once

// Tables that may be stored at half size. A bfloat16 is the upper half of a float32: the same range, with 8 bits of
// precision. All arithmetic is in float32.

#include <bit>
#include <cstdint>
#include <span>

#include "rwne/support/matrix.h"

namespace rwne {

enum class Precision { kFloat32, kBfloat16 };

constexpr std::size_t bytes_of(Precision precision) { return precision == Precision::kFloat32 ? 4 : 2; }

inline float from_bfloat16(std::uint16_t half) { return std::bit_cast<float>(std::uint32_t{half} << 16); }

/// To the nearest, with ties away from zero.
inline std::uint16_t to_bfloat16(float value) {
  return static_cast<std::uint16_t>((std::bit_cast<std::uint32_t>(value) + 0x8000) >> 16);
}

/// A view of a row-major table in either precision.
struct StoredRows {
  StoredRows() = default;
  StoredRows(void* start, std::size_t row_count, std::size_t column_count, Precision stored = Precision::kFloat32)
      : data(static_cast<char*>(start)), rows(row_count), columns(column_count), precision(stored) {}
  StoredRows(Rows floats) : StoredRows(floats.data, floats.rows, floats.columns) {}

  bool is_half() const { return precision == Precision::kBfloat16; }
  std::size_t row_bytes() const { return columns * bytes_of(precision); }
  std::span<char> bytes() const { return {data, rows * row_bytes()}; }
  char* bytes(std::size_t row) const { return data + row * row_bytes(); }
  float* floats(std::size_t row) const { return reinterpret_cast<float*>(data) + row * columns; }
  std::uint16_t* halves(std::size_t row) const { return reinterpret_cast<std::uint16_t*>(data) + row * columns; }
  StoredRows slice(std::size_t begin, std::size_t end) const { return {bytes(begin), end - begin, columns, precision}; }

  /// Fills `out` from the row, starting at `column`.
  void load(std::size_t row, std::span<float> out, std::size_t column = 0) const;
  void store(std::size_t row, std::span<const float> values, std::size_t column = 0) const;

  char* data = nullptr;
  std::size_t rows = 0;
  std::size_t columns = 0;
  Precision precision = Precision::kFloat32;
};

/// Moves the row `from[i]` to place i, for every i, without a second table.
void permute_rows(StoredRows table, std::span<const std::uint32_t> from);

}  // namespace rwne
