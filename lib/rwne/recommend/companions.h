#pragma once

// The ordered counts: which items come after, before and beside each item, among the rows of one source.

#include "rwne/graph/time/sequences.h"
#include "rwne/support/lazy.h"

namespace rwne {

/// Each is a mean over the rows of an item, and a little less for a rare one.
struct OrderCounts {
  float right_after = 0;  // In the next basket, which counts less if it is large.
  float next_row = 0;     // In the very next row, in whatever basket.
  float after = 0;        // Within the next few rows, fading with each.
  float before = 0;
  float beside = 0;  // In the same basket.
  float near = 0;    // Within many rows either way, which count less if the source has many.

  void add(const OrderCounts& other, float factor);
  float strength() const { return right_after + after + before + beside + near; }
};

struct Companion {
  ItemId item;
  OrderCounts counts;
};

/// Sums for some of the items.
class CountsByItem {
 public:
  explicit CountsByItem(std::size_t items) : places_(items) {}

  OrderCounts& operator[](ItemId item) {
    if (places_[item] == 0) {
      sums_.push_back({item, {}});
      places_[item] = static_cast<std::uint32_t>(sums_.size());
    }
    return sums_[places_[item] - 1].counts;
  }
  OrderCounts of(ItemId item) const { return places_[item] == 0 ? OrderCounts() : sums_[places_[item] - 1].counts; }
  const std::vector<Companion>& all() const { return sums_; }

 private:
  std::vector<std::uint32_t> places_;  // From 1.
  std::vector<Companion> sums_;
};

/// Threads may ask at once. An item's are counted when they are first asked for.
class Companions {
 public:
  /// `sequences` must outlive this.
  explicit Companions(const Sequences& sequences);

  /// The strongest few hundred, by their items.
  std::span<const Companion> of(ItemId item) const;

 private:
  std::vector<Companion> count(ItemId item) const;

  const Sequences& sequences_;
  std::vector<std::size_t> first_place_;  // [items + 1]
  std::vector<std::uint32_t> places_;     // The rows of each item.
  std::vector<Lazy<std::vector<Companion>>> counted_;
};

}  // namespace rwne
