#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/names.h"

namespace rwne {

/// One of `count` processes.
struct Rank {
  std::size_t index = 0;
  std::size_t count = 1;

  /// This rank has the items from begin(total) to end(total).
  std::size_t begin(std::size_t total) const { return total * index / count; }
  std::size_t end(std::size_t total) const { return total * (index + 1) / count; }
  std::size_t size(std::size_t total) const { return end(total) - begin(total); }
};

/// Which roots each step has. An epoch is a new shuffle of the nodes that train, cut into batches of equal size.
///
/// In file order, ranks split each batch by whole groups, so that together they see the pairs that one process would.
/// In community order each rank trains its own nodes. They are cut into a few parts, each of which gives every batch a
/// section: some blocks of neighbouring roots, shuffled among each other so that a group's roots differ.
class Schedule {
 public:
  /// `frozen` marks the nodes that do not train. It may be empty.
  Schedule(const Config& config, std::size_t nodes, std::span<const std::uint8_t> frozen = {}, Rank rank = {},
           std::uint64_t steps_per_exchange = 1);

  static std::size_t most_roots(const Config& config);
  std::uint64_t steps_per_epoch() const { return steps_per_epoch_; }
  /// The most groups that this rank has in one step.
  std::size_t most_groups() const;
  std::size_t group_size() const { return group_size_; }
  /// The nodes that need no gradient row, for RowGrouper.
  std::span<const std::uint8_t> left_out() const { return left_out_; }

  /// Sets `roots` to this rank's roots. Returns the number of its first group within the whole batch.
  std::size_t roots_of(std::uint64_t step, std::vector<NodeId>& roots) const;

  Rank rank() const { return rank_; }
  /// In a *local* step each rank trains only its own rows. In the others, and the last of an epoch is one, they meet.
  bool is_local(std::uint64_t step) const {
    return (steps_per_epoch_ - 1 - step % steps_per_epoch_) % steps_per_exchange_ != 0;
  }
  /// How many steps each of those others stands for.
  double steps_per_meeting() const;

 private:
  void add_section(std::uint64_t step, std::size_t part, std::vector<NodeId>& roots) const;

  std::int64_t seed_;
  bool in_blocks_;
  std::size_t first_own_ = 0;  // Among the nodes that train.
  std::size_t own_count_ = 0;
  Rank rank_;
  std::vector<NodeId> trainable_;  // Empty when all are.
  std::span<const std::uint8_t> left_out_;
  std::size_t count_;
  std::size_t group_size_;
  std::uint64_t steps_per_epoch_;
  std::uint64_t steps_per_exchange_;
};

}  // namespace rwne
