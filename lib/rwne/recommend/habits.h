#pragma once

// What is had again: how often, and after how long. A *wait* is in days, and without times in baskets.

#include <map>

#include "rwne/graph/time/sequences.h"
#include "rwne/recommend/signals.h"

namespace rwne {

/// What the rows of all sources say of each item.
struct Habits {
  struct OfItem {
    float log_late_baskets = 0;
    float log_repeat_rate = 0;  // Of a row's chance to come again in any one later basket, relative to all items.
    float log_wait = 0;         // The usual one.
  };

  Habits(const Sequences& sequences, bool with_times);

  bool has_times;
  std::vector<OfItem> of;
};

/// What one trail says of its own items.
class OwnItems {
 public:
  /// `day` is when the question is asked, if that is known. `habits` must outlive this.
  OwnItems(Trail trail, std::optional<float> day, const Habits& habits);

  /// The most frequent of late first.
  std::vector<ItemId> ranked() const;
  /// Adds to the other signals of the item.
  void describe(ItemId item, Signals& signals) const;

 private:
  struct Had {
    float times = 0;
    float faded = 0;
    float log_waits = 0;  // Their sum.
    TrailRow last{};
  };

  const Habits& habits_;
  std::map<ItemId, Had> had_;
  TrailRow coming_{};  // The basket that is asked about.
  float share_of_repeats_ = 0;
};

}  // namespace rwne
