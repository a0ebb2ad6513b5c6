#include "rwne/sampling/forward_walks.h"

namespace rwne {
namespace {

// A mixture of more items than there is room for gives a sample of them, at even steps through their shares.
void fill_askers(const Mixture& mixture, Random& random, std::span<NodeId> askers, std::span<float> shares) {
  if (mixture.items.size() <= askers.size()) {
    std::ranges::copy(mixture.items, askers.begin());
    std::ranges::copy(mixture.shares, shares.begin());
    return;
  }
  const float step = 1 / static_cast<float>(askers.size());
  float ahead = static_cast<float>(random.unit()) * step;
  for (std::size_t i = 0, item = 0; i < askers.size(); ++i, ahead += step) {
    while (item + 1 < mixture.items.size() && ahead >= mixture.shares[item]) ahead -= mixture.shares[item++];
    askers[i] = mixture.items[item];
    shares[i] = step;
  }
}

}  // namespace

ForwardWalks::ForwardWalks(const WalkedGraph& graph, const Config& config, const Schedule& schedule)
    : sequences_(*graph.sequences),
      schedule_(schedule),
      seed_(config.train.seed),
      rivals_per_group_(static_cast<std::size_t>(config.relations.negatives)),
      rivals_(sequences_.items.size()) {
  const std::vector<float> weights(sequences_.counts.begin(), sequences_.counts.end());
  build_alias_table(weights, rivals_);
}

// Where there are baskets, a row is an example of both relations, and takes one by chance. The next row says more than
// any row of the next basket does, so it is asked for more often.
Way ForwardWalks::walk_to(std::size_t row, Random& random) {
  const Trail whole = sequences_.trail_around(row);
  const Trail earlier = whole.first(static_cast<std::size_t>(&sequences_.rows[row] - whole.data()));
  if (earlier.empty()) return kNoWay;
  const std::uint32_t basket = sequences_.rows[row].basket;
  if (sequences_.has_baskets() && (basket == 0 || random.below(4) != 0)) {
    mixture_.take_latest(earlier, false);
    return kSharesBasket;
  }
  mixture_.take_latest({earlier.begin(), std::ranges::lower_bound(earlier, basket, {}, &TrailRow::basket)}, true);
  return kIsFollowedBy;
}

void ForwardWalks::fill(std::uint64_t step, Batch& batch) {
  schedule_.roots_of(step, batch.nodes);
  batch.roots = batch.nodes.size();
  batch.pairs = batch.roots;
  batch.group_size = schedule_.group_size();
  batch.first_positive.assign(batch.roots + 1, 0);
  Crossings& crossings = batch.crossings;
  crossings.per_root = 1;
  crossings.rivals_per_group = rivals_per_group_;
  crossings.askers_each = kAskers;
  crossings.ways.resize(batch.roots);
  crossings.shares.assign(batch.roots * kAskers, 0);
  batch.nodes.resize(batch.first_rival_slot() + batch.groups() * rivals_per_group_);
  Random random = Random(seed_, Stream::kCrossings).fork(step);
  for (std::size_t root = 0; root < batch.roots; ++root) {
    const std::size_t row = batch.nodes[root];
    const std::span<NodeId> askers = std::span(batch.nodes).subspan(batch.first_asker_slot() + root * kAskers, kAskers);
    batch.nodes[root] = batch.nodes[batch.first_end_slot() + root] = sequences_.rows[row].item;
    std::ranges::fill(askers, batch.nodes[root]);
    crossings.ways[root] = walk_to(row, random);
    if (crossings.ways[root] != kNoWay)
      fill_askers(mixture_, random, askers, std::span(crossings.shares).subspan(root * kAskers, kAskers));
  }
  for (NodeId& rival : std::span(batch.nodes).subspan(batch.first_rival_slot())) rival = draw_alias(rivals_, random);
  crossings.log_chances.assign(batch.nodes.size() - batch.first_end_slot(), 0);
  grouper_.group(batch, sequences_.items.size());
}

}  // namespace rwne
