#include "rwne/sampling/batch.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace rwne {

void RowGrouper::group(Batch& batch, std::size_t nodes, std::span<const std::uint8_t> left_out) {
  const bool has_most_nodes = nodes <= 2 * batch.nodes.size();
  has_most_nodes&& left_out.empty() ? group_by_counting(batch, nodes) : group_by_digits(batch, nodes, left_out);
}

void RowGrouper::group_by_counting(Batch& batch, std::size_t nodes) {
  const std::span<const NodeId> of_slot = batch.nodes;
  counts_.assign(nodes, 0);
  for (const NodeId node : of_slot) ++counts_[node];
  const std::size_t most_rows = std::min(nodes, of_slot.size());
  batch.rows.resize(most_rows + 1);
  batch.first_use.resize(most_rows + 1);
  std::size_t rows = 0;
  std::uint32_t uses = 0;
  for (std::size_t node = 0; node < nodes; ++node) {
    const std::uint32_t count = std::exchange(counts_[node], uses);
    batch.rows[rows] = static_cast<std::int64_t>(node);
    batch.first_use[rows] = uses;
    rows += count > 0 ? 1 : 0;
    uses += count;
  }
  batch.rows.resize(rows);
  batch.first_use.resize(rows + 1);
  batch.first_use[rows] = uses;
  batch.uses.resize(uses);
  for (std::uint32_t slot = 0; slot < uses; ++slot) batch.uses[counts_[of_slot[slot]]++] = slot;
}

void RowGrouper::group_by_digits(Batch& batch, std::size_t nodes, std::span<const std::uint8_t> left_out) {
  constexpr int kWidestDigit = 12;
  keys_.resize(batch.nodes.size());
  std::size_t count = 0;
  for (std::size_t slot = 0; slot < batch.nodes.size(); ++slot) {
    keys_[count] = std::uint64_t{batch.nodes[slot]} << 32 | slot;
    count += left_out.empty() || left_out[batch.nodes[slot]] == 0 ? 1 : 0;
  }
  keys_.resize(count);
  sorted_.resize(count);

  const int bits = static_cast<int>(std::bit_width(nodes));
  const int passes = (bits + kWidestDigit - 1) / kWidestDigit;
  const int digit_bits = (bits + passes - 1) / passes;
  const std::uint64_t mask = (std::uint64_t{1} << digit_bits) - 1;
  for (int shift = 32; shift < 32 + bits; shift += digit_bits) {
    counts_.assign(mask + 1, 0);
    for (const std::uint64_t key : keys_) ++counts_[key >> shift & mask];
    std::exclusive_scan(counts_.begin(), counts_.end(), counts_.begin(), 0U);
    for (const std::uint64_t key : keys_) sorted_[counts_[key >> shift & mask]++] = key;
    keys_.swap(sorted_);
  }

  batch.uses.resize(count);
  batch.rows.resize(count + 1);
  batch.first_use.resize(count + 1);
  std::size_t rows = 0;
  std::int64_t previous = -1;
  for (std::size_t i = 0; i < count; ++i) {
    // Written every time and kept only for a new node: a branch here could not be predicted.
    const auto node = static_cast<std::int64_t>(keys_[i] >> 32);
    batch.uses[i] = static_cast<std::uint32_t>(keys_[i]);
    batch.rows[rows] = node;
    batch.first_use[rows] = static_cast<std::uint32_t>(i);
    rows += node != previous ? 1 : 0;
    previous = node;
  }
  batch.rows.resize(rows);
  batch.first_use.resize(rows + 1);
  batch.first_use[rows] = static_cast<std::uint32_t>(count);
}

}  // namespace rwne
