#include "rwne/sampling/schedule.h"

#include "rwne/support/random.h"

namespace rwne {

namespace {

constexpr std::size_t kBlockRoots = 64;
// Threads take a batch from both ends, so with its parts in order each tends to keep its own rows in its cache.
constexpr std::size_t kParts = 2;

}  // namespace

Schedule::Schedule(const Config& config, std::size_t nodes, std::span<const std::uint8_t> frozen, Rank rank,
                   std::uint64_t steps_per_exchange)
    : seed_(config.train.seed),
      in_blocks_(config.node_order() == NodeOrder::kCommunity),
      rank_(rank),
      steps_per_exchange_(steps_per_exchange) {
  for (NodeId node = 0; node < frozen.size(); ++node) {
    if (frozen[node] == 0) trainable_.push_back(node);
  }
  // Ranks fetch by the same list of rows, and the reference engine looks up by it, so theirs must be whole.
  if (rank.count == 1 && config.uses_fused_engine()) left_out_ = frozen;
  count_ = frozen.empty() ? nodes : trainable_.size();
  const auto trainable_below = [&](std::size_t node) {
    return frozen.empty() ? node
                          : static_cast<std::size_t>(std::lower_bound(trainable_.begin(), trainable_.end(), node) -
                                                     trainable_.begin());
  };
  first_own_ = trainable_below(rank.begin(nodes));
  own_count_ = trainable_below(rank.end(nodes)) - first_own_;
  const std::size_t most = most_roots(config);
  group_size_ =
      std::min({most, nodes,
                config.objective() == Objective::kExact ? (most + 3) / 4
                                                        : static_cast<std::size_t>(config.negatives.shared_by)});
  steps_per_epoch_ = (count_ + most - 1) / most;
}

std::size_t Schedule::most_roots(const Config& config) {
  constexpr std::int64_t kMostExactRoots = 256;  // Each pairs with every node.
  const std::int64_t wanted = config.train.batch_size;
  return static_cast<std::size_t>(config.objective() == Objective::kExact ? std::min(wanted, kMostExactRoots) : wanted);
}

std::size_t Schedule::most_groups() const {
  const auto largest_part = [](std::size_t count, std::size_t parts) { return (count + parts - 1) / parts; };
  if (!in_blocks_) return largest_part(largest_part(largest_part(count_, steps_per_epoch_), group_size_), rank_.count);
  std::size_t roots = 0;
  for (std::size_t part = 0; part < kParts; ++part)
    roots += largest_part(Rank{part, kParts}.size(own_count_), steps_per_epoch_);
  return largest_part(roots, group_size_);
}

double Schedule::steps_per_meeting() const {
  const std::uint64_t meetings = (steps_per_epoch_ + steps_per_exchange_ - 1) / steps_per_exchange_;
  return meetings == 0 ? 1 : static_cast<double>(steps_per_epoch_) / static_cast<double>(meetings);
}

void Schedule::add_section(std::uint64_t step, std::size_t part, std::vector<NodeId>& roots) const {
  const Rank share{part, kParts};
  const std::size_t count = share.size(own_count_);
  const std::size_t blocks = count / kBlockRoots;
  if (count == 0) return;
  Random of_epoch = Random(seed_, Stream::kRoots).fork(step / steps_per_epoch_).fork(rank_.index * kParts + part);
  const Permutation block_at(std::max<std::size_t>(blocks, 1), of_epoch.fork(0));
  const std::size_t turn = of_epoch.below(count);  // Blocks start elsewhere in every epoch.
  const Rank batch{step % steps_per_epoch_, steps_per_epoch_};
  const std::size_t first = roots.size();
  for (std::size_t i = batch.begin(count); i < batch.end(count);) {
    const std::size_t block = i / kBlockRoots;
    const std::size_t start = (block < blocks ? block_at[block] : block) * kBlockRoots + turn;
    for (; i < batch.end(count) && i / kBlockRoots == block; ++i) {
      const std::size_t turned = start + i % kBlockRoots;
      const auto index =
          static_cast<NodeId>(first_own_ + share.begin(own_count_) + (turned < count ? turned : turned - count));
      roots.push_back(trainable_.empty() ? index : trainable_[index]);
    }
  }
  Random of_step = of_epoch.fork(1 + batch.index);
  for (std::size_t left = roots.size() - first; left > 1; --left)
    std::swap(roots[first + left - 1], roots[first + of_step.below(left)]);
}

std::size_t Schedule::roots_of(std::uint64_t step, std::vector<NodeId>& roots) const {
  if (in_blocks_) {
    roots.clear();
    for (std::size_t part = 0; part < kParts; ++part) add_section(step, part, roots);
    return rank_.index << 32;
  }
  const Rank batch{step % steps_per_epoch_, steps_per_epoch_};
  const std::size_t groups = (batch.size(count_) + group_size_ - 1) / group_size_;
  const auto start_of = [&](std::size_t group) {
    return std::min(batch.begin(count_) + group * group_size_, batch.end(count_));
  };
  const std::size_t begin = start_of(rank_.begin(groups));
  const Permutation shuffle(count_, Random(seed_, Stream::kRoots).fork(step / steps_per_epoch_));
  roots.resize(start_of(rank_.end(groups)) - begin);
  for (std::size_t i = 0; i < roots.size(); ++i) {
    const auto index = static_cast<NodeId>(shuffle[begin + i]);
    roots[i] = trainable_.empty() ? index : trainable_[index];
  }
  return rank_.begin(groups);
}

}  // namespace rwne
