#include "rwne/support/stored_rows.h"

#include <algorithm>
#include <cstring>
#include <vector>

namespace rwne {

void StoredRows::load(std::size_t row, std::span<float> out, std::size_t column) const {
  if (is_half()) {
    std::transform(halves(row) + column, halves(row) + column + out.size(), out.begin(), from_bfloat16);
  } else {
    std::copy_n(floats(row) + column, out.size(), out.begin());
  }
}

void StoredRows::store(std::size_t row, std::span<const float> values, std::size_t column) const {
  if (is_half()) {
    std::transform(values.begin(), values.end(), halves(row) + column, to_bfloat16);
  } else {
    std::copy(values.begin(), values.end(), floats(row) + column);
  }
}

void permute_rows(StoredRows table, std::span<const std::uint32_t> from) {
  const std::size_t bytes = table.row_bytes();
  std::vector<bool> placed(from.size());
  std::vector<char> first(bytes);
  for (std::size_t start = 0; start < from.size(); ++start) {
    if (placed[start]) continue;
    std::memcpy(first.data(), table.bytes(start), bytes);
    std::size_t row = start;
    for (; from[row] != start; row = from[row]) {
      std::memcpy(table.bytes(row), table.bytes(from[row]), bytes);
      placed[row] = true;
    }
    std::memcpy(table.bytes(row), first.data(), bytes);
    placed[row] = true;
  }
}

}  // namespace rwne
