#pragma once

// A batch as tensors whose shapes are the same in every step. Pairs of weight 0 fill it up to that shape.
//
// The slots are those of a Batch: the roots, then the negatives, then the positives. A root's *partners* are its
// group's negatives, and then its own positives. A *place* is an index into `rows`.

#include <ATen/core/Tensor.h>

#include <functional>

#include "rwne/sampling/batch.h"

namespace rwne {

struct PairShape {
  std::int64_t groups;
  std::int64_t group_size;
  std::int64_t negatives;      // Of a group.
  std::int64_t positives;      // Of a root.
  std::int64_t table_rows;     // How many rows there are to choose from.
  std::int64_t crossings = 0;  // Of a root.
  std::int64_t rivals = 0;     // Of a group.
  std::int64_t askers = 1;     // Of a crossing.

  std::int64_t roots() const { return groups * group_size; }
  std::int64_t partners() const { return negatives + positives; }
  std::int64_t first_positive_slot() const { return roots() + groups * negatives; }
  std::int64_t slots() const { return first_positive_slot() + roots() * positives; }
  std::int64_t rows() const { return std::min(slots() + roots() * crossings * askers + groups * rivals, table_rows); }
};

/// The way from the host to a device.
struct Upload {
  bool pins = false;
  std::function<at::Tensor(const at::Tensor&)> send = std::identity();
};

/// The relation term's part of a batch. Each is [groups, crossings of a group] or [groups, rivals].
struct CrossingTensors {
  at::Tensor askers, shares;  // Places and parts, with a third dimension for the askers of one crossing.
  at::Tensor ends, rivals;    // Their places.
  at::Tensor ways;
  at::Tensor weights;  // 1, or 0 where nothing was crossed.
  at::Tensor log_chances_of_ends, log_chances_of_rivals;
};

struct PairTensors {
  /// `batch` must fit into `fixed`, and have a row for each of its nodes. `frozen` marks rows, and may be empty.
  PairTensors(const Batch& batch, const PairShape& fixed, std::span<const std::uint8_t> frozen = {},
              const Upload& upload = {});

  /// The roots' rows of `by_place` [rows, width].
  at::Tensor of_roots(const at::Tensor& by_place) const {
    return by_place.index_select(0, places.narrow(0, 0, shape.roots()));
  }
  /// The dot product of each root's row with the rows of its partners: [roots, width], [rows, width] -> [roots,
  /// partners]. Its backward() sums each row's gradient in a fixed order, on any device.
  at::Tensor dots(const at::Tensor& by_root, const at::Tensor& by_place) const;

  PairShape shape;
  at::Tensor rows;     // [rows]: the batch's distinct rows, and then one other row again and again
  at::Tensor is_free;  // [rows, 1]: 1 for the batch's rows that are not frozen, else 0
  at::Tensor places;   // [slots]

  at::Tensor signs;          // [partners]: −1 for a negative, +1 for a positive
  at::Tensor weights;        // [roots, partners]
  at::Tensor weights_apart;  // The same, but 0 where a node is its own partner

  at::Tensor first_positive;    // [roots], counted from the first positive slot
  at::Tensor root_of_positive;  // [roots × positives]
  // The slots again, grouped by row as a Batch has them, and filled up with the first root's.
  at::Tensor first_use;  // [rows]
  at::Tensor uses;       // [slots]
  at::Tensor sources;    // [slots]: for each use, its slot; for a positive, that of its root

  CrossingTensors crossings;
};

}  // namespace rwne
