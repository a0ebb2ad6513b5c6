#include "rwne/graph/time/sequences.h"

#include <array>
#include <cmath>

#include "rwne/graph/time/history.h"

namespace rwne {
namespace {

constexpr std::size_t kMostMixedRows = 64;

// At k, the sum of the weights of the k newest rows.
const std::array<float, kMostMixedRows + 1>& sums_of_place_weights() {
  static const auto kSums = [] {
    constexpr double kFading = 0.7;
    std::array<float, kMostMixedRows + 1> sums{};
    for (std::size_t k = 1; k < sums.size(); ++k) sums[k] = sums[k - 1] + static_cast<float>(std::pow(k, -kFading));
    return sums;
  }();
  return kSums;
}

}  // namespace

Sequences::Sequences(OrderedRows order) : first_row{0} {
  if (order.empty()) return;
  now = std::ranges::max(order, {}, &OrderedRow::time).time;
  std::vector<ItemId> numbers(std::ranges::max(order, {}, &OrderedRow::target).target + std::size_t{1}, kNoNode);
  for (const OrderedRow& row : order) numbers[row.target] = 0;
  for (NodeId node = 0; node < numbers.size(); ++node) {
    if (numbers[node] == kNoNode) continue;
    numbers[node] = static_cast<ItemId>(items.size());
    items.push_back(node);
  }
  counts.resize(items.size());
  rows.reserve(order.size());
  std::vector<std::size_t> last_basket(items.size());
  for (const OrderedRows own : by_source(order)) {
    const std::size_t first_basket = baskets;
    for (const OrderedRows basket : by_basket(own)) {
      const auto number = static_cast<std::uint32_t>(baskets++ - first_basket);
      for (const OrderedRow& row : basket) {
        const ItemId item = numbers[row.target];
        if (std::exchange(last_basket[item], baskets) == baskets) continue;
        rows.push_back({item, number, day_of(row.time)});
        ++counts[item];
      }
    }
    sources.push_back(own[0].source);
    first_row.push_back(rows.size());
  }
}

std::optional<ItemId> Sequences::item_of(NodeId node) const {
  const auto at = std::ranges::lower_bound(items, node);
  if (at == items.end() || *at != node) return std::nullopt;
  return static_cast<ItemId>(at - items.begin());
}

Trail Sequences::trail_of(NodeId node) const {
  const auto at = std::ranges::lower_bound(sources, node);
  return at == sources.end() || *at != node ? Trail() : trail(static_cast<std::size_t>(at - sources.begin()));
}

Trail Sequences::trail_around(std::size_t row) const {
  return trail(static_cast<std::size_t>(std::ranges::upper_bound(first_row, row) - first_row.begin() - 1));
}

float Sequences::day_of(double time) const { return static_cast<float>((time - now) / kSecondsInDay); }

bool Sequences::has_baskets() const {
  constexpr std::size_t kRowsPerShared = 50;  // Fewer are clicks within one second.
  return (rows.size() - baskets) * kRowsPerShared > rows.size();
}

void Mixture::take_latest(Trail trail, bool is_closed) {
  take_alike(trail);
  const auto& sums = sums_of_place_weights();
  const auto basket_at = [&](std::size_t place) { return trail[trail.size() - 1 - place].basket; };
  for (std::size_t begin = 0, end = 1; begin < items.size(); begin = end++) {
    while (is_closed && end < items.size() && basket_at(end) == basket_at(begin)) ++end;
    std::fill(&shares[begin], shares.data() + end,
              (sums[end] - sums[begin]) / static_cast<float>(end - begin) / sums[items.size()]);
  }
}

void Mixture::take_alike(Trail trail) {
  items.resize(std::min(trail.size(), kMostMixedRows));
  for (std::size_t place = 0; place < items.size(); ++place) items[place] = trail[trail.size() - 1 - place].item;
  shares.assign(items.size(), 1 / static_cast<float>(std::max<std::size_t>(items.size(), 1)));
}

}  // namespace rwne
