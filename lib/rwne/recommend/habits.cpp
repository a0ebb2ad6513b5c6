#include "rwne/recommend/habits.h"

#include <cmath>

#include "rwne/search/answer.h"

namespace rwne {
namespace {

constexpr float kFadingOfBasket = 0.8F;

float log_wait_between(const TrailRow& earlier, const TrailRow& later, bool has_times) {
  constexpr float kLeastDays = 0.1F;
  return std::log(has_times ? later.day - earlier.day + kLeastDays : static_cast<float>(later.basket - earlier.basket));
}

}  // namespace

Habits::Habits(const Sequences& sequences, bool with_times) : has_times(with_times), of(sequences.items.size()) {
  struct Sums {
    double late = 0;
    double repeats = 0;
    double chances = 0;  // The later baskets, but at most a few, in which a row could have come again.
    double log_waits = 0;
    const TrailRow* last = nullptr;
  };
  constexpr double kMostChances = 5;
  std::vector<Sums> sums(of.size());
  Sums all;
  for (std::size_t source = 0; source < sequences.sources.size(); ++source) {
    const Trail trail = sequences.trail(source);
    for (const TrailRow& row : trail) {
      Sums& own = sums[row.item];
      const double later = trail.back().basket - row.basket;
      own.late += std::exp2(-later);
      const bool is_repeat = own.last != nullptr && own.last >= trail.data();
      for (Sums* each : {&own, &all}) {
        each->chances += std::min(later, kMostChances);
        each->repeats += is_repeat ? 1 : 0;
        each->log_waits += is_repeat ? log_wait_between(*own.last, row, has_times) : 0;
      }
      own.last = &row;
    }
  }
  constexpr double kRepeatsOfDoubt = 3;  // An item with few repeats is taken to be much like all.
  const double rate = all.repeats / std::max(all.chances, 1.0);
  const double log_wait = all.log_waits / std::max(all.repeats, 1.0);
  for (std::size_t item = 0; item < of.size(); ++item) {
    const Sums& own = sums[item];
    of[item] = {static_cast<float>(std::log1p(own.late)),
                static_cast<float>(std::log((own.repeats + kRepeatsOfDoubt) / (own.chances * rate + kRepeatsOfDoubt))),
                static_cast<float>((own.log_waits + kRepeatsOfDoubt * log_wait) / (own.repeats + kRepeatsOfDoubt))};
  }
}

OwnItems::OwnItems(Trail trail, std::optional<float> day, const Habits& habits) : habits_(habits) {
  if (trail.empty()) return;
  // Whoever has just been here will take a while to come back.
  const float usual_wait = (trail.back().day - trail[0].day) / static_cast<float>(std::max(trail.back().basket, 1U));
  coming_ = {0, trail.back().basket + 1, day.value_or(std::max(trail.back().day + usual_wait, 0.0F))};
  for (const TrailRow& row : trail) {
    Had& had = had_[row.item];
    if (had.times > 0 && had.last.basket == row.basket) continue;
    if (had.times > 0) had.log_waits += log_wait_between(had.last, row, habits.has_times);
    had.times += 1;
    had.faded += std::pow(kFadingOfBasket, static_cast<float>(trail.back().basket - row.basket));
    had.last = row;
  }
  share_of_repeats_ = 1 - static_cast<float>(had_.size()) / static_cast<float>(trail.size());
}

std::vector<ItemId> OwnItems::ranked() const {
  std::vector<Answer> items;
  for (const auto& [item, had] : had_) items.push_back({item, had.times + had.faded});
  keep_best(items, items.size());
  return nodes_in(items);
}

void OwnItems::describe(ItemId item, Signals& signals) const {
  const auto found = had_.find(item);
  if (found == had_.end()) return;
  const Had& had = found->second;
  const auto baskets = static_cast<float>(coming_.basket);
  const float usual_wait = (had.log_waits + habits_.of[item].log_wait) / had.times;
  const float due = log_wait_between(had.last, coming_, habits_.has_times) - usual_wait;
  signals[kIsOwn] = 1;
  signals[kLogTimesHad] = std::log(had.times);
  signals[kShareOfBaskets] = had.times / baskets;
  signals[kFadedTimesHad] = std::sqrt(had.faded);
  signals[kIsInLastBasket] = had.last.basket + 1 == coming_.basket ? 1 : 0;
  signals[kLogBasketsSince] = std::log(static_cast<float>(coming_.basket - had.last.basket));
  signals[kRepeatRate] = habits_.of[item].log_repeat_rate;
  signals[kOwnByPopularity] = signals[kLogBaskets];
  signals[kOwnByBaskets] = std::log(baskets);
  signals[kOwnByPredicted] = signals[kPredictedNext];
  signals[kOwnByRepeats] = share_of_repeats_;
  signals[kLogDue] = due;
  signals[kLogDueSquared] = std::min(due, 0.0F) * std::min(due, 0.0F);
  signals[kNearnessToDue] = std::exp(-8 * due * due) * signals[kLogTimesHad];
}

}  // namespace rwne
