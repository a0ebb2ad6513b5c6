#include "rwne/recommend/companions.h"

#include <cmath>
#include <numeric>

#include "rwne/support/sorted.h"

namespace rwne {
namespace {

constexpr std::size_t kMostRowsOfItem = 3000;  // An even sample of a bestseller's rows says as much as all.
constexpr std::size_t kMostCompanions = 400;
constexpr std::size_t kFadingRows = 8;
constexpr float kFadingOfRow = 0.7F;
constexpr std::size_t kNearRows = 50;

void count_around(Trail trail, std::size_t at, CountsByItem& sums) {
  const std::size_t begin = at - std::min(at, kNearRows);
  const std::size_t end = std::min(trail.size(), at + kNearRows + 1);
  const std::uint32_t basket = trail[at].basket;
  const float near = 1 / std::sqrt(static_cast<float>(end - begin));
  const Trail next = span_with(trail, basket + 1, &TrailRow::basket);
  for (const TrailRow& row : next.first(std::min(next.size(), kNearRows)))
    sums[row.item].right_after += 1 / std::sqrt(static_cast<float>(next.size()));
  for (std::size_t other = begin; other < end; ++other) {
    if (other == at) continue;
    OrderCounts& counts = sums[trail[other].item];
    counts.near += near;
    counts.beside += trail[other].basket == basket ? 1 : 0;
  }
  if (at + 1 < end) sums[trail[at + 1].item].next_row += 1;
  float weight = 1;
  for (std::size_t apart = 1; apart <= kFadingRows; ++apart, weight *= kFadingOfRow) {
    if (at + apart < end) sums[trail[at + apart].item].after += weight;
    if (apart <= at) sums[trail[at - apart].item].before += weight;
  }
}

}  // namespace

void OrderCounts::add(const OrderCounts& other, float factor) {
  right_after += factor * other.right_after;
  next_row += factor * other.next_row;
  after += factor * other.after;
  before += factor * other.before;
  beside += factor * other.beside;
  near += factor * other.near;
}

Companions::Companions(const Sequences& sequences)
    : sequences_(sequences),
      first_place_(sequences.items.size() + 1),
      places_(sequences.rows.size()),
      counted_(sequences.items.size()) {
  std::inclusive_scan(sequences.counts.begin(), sequences.counts.end(), first_place_.begin(), std::plus(),
                      std::size_t{0});
  first_place_.back() = places_.size();
  for (std::size_t row = places_.size(); row-- > 0;)
    places_[--first_place_[sequences.rows[row].item]] = static_cast<std::uint32_t>(row);
}

std::span<const Companion> Companions::of(ItemId item) const {
  return counted_[item].get([&] { return count(item); });
}

std::vector<Companion> Companions::count(ItemId item) const {
  constexpr float kRowsOfDoubt = 5;
  const std::size_t rows = sequences_.counts[item];
  const std::size_t taken = std::min(rows, kMostRowsOfItem);
  CountsByItem sums(sequences_.items.size());
  for (std::size_t i = 0; i < taken; ++i) {
    const std::size_t row = places_[first_place_[item] + i * rows / taken];
    const Trail trail = sequences_.trail_around(row);
    count_around(trail, static_cast<std::size_t>(&sequences_.rows[row] - trail.data()), sums);
  }
  std::vector<Companion> all = sums.all();
  const auto kept = all.begin() + static_cast<std::ptrdiff_t>(std::min(all.size(), kMostCompanions));
  std::ranges::nth_element(all, kept, {},
                           [](const Companion& one) { return std::pair(-one.counts.strength(), one.item); });
  std::vector<Companion> strongest(all.begin(), kept);
  std::ranges::sort(strongest, {}, &Companion::item);
  for (Companion& one : strongest)
    one.counts.add(std::exchange(one.counts, {}), 1 / (static_cast<float>(taken) + kRowsOfDoubt));
  return strongest;
}

}  // namespace rwne
