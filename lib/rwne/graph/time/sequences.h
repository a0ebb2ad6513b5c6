#pragma once

// An Order as training and recommending read it. An *item* is a node that is the target of a row, and items have
// numbers of their own. A *trail* is the rows of one source, or the first of them.
//
// Order gives two relations between items, whose ways are these.

#include "rwne/graph/time/order.h"

namespace rwne {

inline constexpr Way kIsFollowedBy = 0;  // From the baskets so far to an item of the next.
inline constexpr Way kSharesBasket = 1;  // From the rows so far to the next row, as while a basket is being filled.

using ItemId = std::uint32_t;

struct TrailRow {
  ItemId item;
  std::uint32_t basket;  // Counted from the source's first.
  float day;             // Since the newest row of all, so never positive. 0 without times.
};
using Trail = std::span<const TrailRow>;

struct Sequences {
  /// An item counts once in each basket.
  explicit Sequences(OrderedRows order);

  /// Nothing for a node that is none.
  std::optional<ItemId> item_of(NodeId node) const;
  /// Empty for a node that is no source.
  Trail trail_of(NodeId node) const;
  Trail trail(std::size_t source) const {
    return Trail(rows).subspan(first_row[source], first_row[source + 1] - first_row[source]);
  }
  /// The trail that has `row`.
  Trail trail_around(std::size_t row) const;
  float day_of(double time) const;
  /// Whether so many rows share a basket that those say something.
  bool has_baskets() const;

  std::vector<NodeId> items;           // Sorted.
  std::vector<NodeId> sources;         // Sorted.
  std::vector<std::size_t> first_row;  // [sources + 1]
  std::vector<TrailRow> rows;
  std::vector<std::uint32_t> counts;  // [items]: the rows of each.
  std::size_t baskets = 0;
  double now = 0;
};

/// Some of a trail's items, each with its part in what the trail asks. The parts add up to 1.
struct Mixture {
  std::vector<ItemId> items;  // Newest first.
  std::vector<float> shares;

  /// The latest rows, of which the newer count more. If the trail `is_closed`, those of a basket count alike.
  void take_latest(Trail trail, bool is_closed);
  void take_alike(Trail trail);
};

}  // namespace rwne
