#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rwne/graph/facts.h"

namespace rwne {

/// What the relation term trains on. A *crossing* is a step of a walk over one fact, from its *asker* to its *end*.
/// The crossings of a group of roots share their *rivals*, which are negatives of their own.
struct Crossings {
  std::size_t per_root = 0;  // 0 without that term.
  std::size_t rivals_per_group = 0;
  std::vector<Way> ways;  // [roots × per_root]; kNoWay where the walk crossed nothing
  std::vector<float>
      log_chances;  // [ways + rivals]: of each end and each rival to be drawn as a rival, plus a constant
  // A walk through a source's rows asks with a mixture of the items that it has passed.
  std::size_t askers_each = 1;
  std::vector<float> shares{};  // [ways × askers_each]; empty where each crossing has one asker
};

/// The weighted pairs of one step. Every place where a node stands is a slot: first the roots, then the negatives,
/// then the positives, and then any askers, ends and rivals. Each run of `group_size` roots shares
/// `negatives_per_group` negatives.
struct Batch {
  std::size_t roots = 0;
  std::size_t group_size = 1;
  std::size_t negatives_per_group = 0;
  std::vector<NodeId> nodes;                  // [slots]
  std::vector<std::uint32_t> first_positive;  // [roots + 1], counted from the first positive slot
  std::vector<float> positive_weights;        // [positives]: how often the walk hit the node
  std::vector<float> negative_weights;        // [roots, negatives_per_group]: 0 where the walk touched the node
  std::uint64_t pairs = 0;                    // Hits plus unmasked negatives.
  Crossings crossings;

  // The slots again, grouped by node, so that one thread can sum each row's gradient in a fixed order.
  std::vector<std::int64_t> rows;        // Distinct nodes, sorted.
  std::vector<std::uint32_t> first_use;  // [rows + 1]
  std::vector<std::uint32_t> uses;       // Slots.

  // With several ranks; see LocalRows.
  std::vector<NodeId> ghosts;     // The nodes of other ranks, sorted.
  std::size_t ghosts_before = 0;  // This many of `rows` are ghosts, then come this rank's own, then the other ghosts.

  double seconds = 0;  // Of processor time, that the loader took to fill it.

  std::size_t groups() const { return (roots + group_size - 1) / group_size; }
  std::size_t negatives() const { return groups() * negatives_per_group; }
  std::size_t first_positive_slot() const { return roots + negatives(); }
  std::size_t first_asker_slot() const { return first_positive_slot() + positive_weights.size(); }
  std::size_t first_end_slot() const { return first_asker_slot() + crossings.ways.size() * crossings.askers_each; }
  std::size_t first_rival_slot() const { return first_end_slot() + crossings.ways.size(); }
};

/// Fills a batch's `rows`, `first_use` and `uses` by a counting or a radix sort. It keeps its buffers between calls.
class RowGrouper {
 public:
  /// Nodes that `left_out` marks get no row. It may be empty.
  void group(Batch& batch, std::size_t nodes, std::span<const std::uint8_t> left_out = {});

 private:
  void group_by_counting(Batch& batch, std::size_t nodes);
  void group_by_digits(Batch& batch, std::size_t nodes, std::span<const std::uint8_t> left_out);

  std::vector<std::uint64_t> keys_;
  std::vector<std::uint64_t> sorted_;
  std::vector<std::uint32_t> counts_;
};

/// Fills the batch of any step. One thread uses one source; each source gives the same batch for the same step.
class BatchSource {
 public:
  virtual ~BatchSource() = default;
  virtual void fill(std::uint64_t step, Batch& batch) = 0;
};

}  // namespace rwne
