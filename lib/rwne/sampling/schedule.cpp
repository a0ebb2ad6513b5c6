#include "rwne/sampling/schedule.h"

#include "rwne/support/random.h"

namespace rwne {

Schedule::Schedule(const Config& config, std::size_t nodes, std::span<const std::uint8_t> frozen, Rank rank)
    : seed_(config.train.seed), rank_(rank) {
  for (NodeId node = 0; node < frozen.size(); ++node) {
    if (frozen[node] == 0) trainable_.push_back(node);
  }
  if (rank.count == 1) left_out_ = frozen;  // Ranks fetch by the same list of rows, so theirs must be whole.
  count_ = frozen.empty() ? nodes : trainable_.size();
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

std::size_t Schedule::roots_of(std::uint64_t step, std::vector<NodeId>& roots) const {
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
