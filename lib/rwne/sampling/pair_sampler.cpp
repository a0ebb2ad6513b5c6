#include "rwne/sampling/pair_sampler.h"

#include <bit>
#include <cmath>

namespace rwne {
namespace {

std::vector<AliasEntry> alias_by_degree(const Graph& graph, double power) {
  std::vector<float> weights(graph.nodes());
  std::vector<std::uint32_t> arriving(graph.directed ? graph.nodes() : 0);
  for (std::size_t arc = 0; graph.directed && arc < graph.targets.size(); ++arc) ++arriving[graph.targets[arc]];
  for (std::size_t node = 0; node < graph.nodes(); ++node) {
    const std::size_t degree = graph.degree(node) + (graph.directed ? arriving[node] : 0);
    weights[node] = degree == 0 ? 0 : static_cast<float>(std::pow(static_cast<double>(degree), power));
  }
  std::vector<AliasEntry> table(graph.nodes());
  build_alias_table(weights, table);
  return table;
}

}  // namespace

PairSampler::PairSampler(const Graph& graph, const Config& config, const Schedule& schedule)
    : nodes_(graph.nodes()),
      seed_(config.train.seed),
      ratio_(static_cast<float>(config.negatives.ratio)),
      negatives_per_group_(config.negatives_per_group()),
      schedule_(schedule),
      walker_(std::make_shared<Walker>(graph, config)),
      last_slot_(std::bit_ceil(std::max<std::size_t>(2048, 16 * config.walk_length()))) {
  if (config.negatives.degree_power == 0 && graph.lone.empty()) return;  // A lone node is never a negative.
  by_degree_ = std::make_shared<std::vector<AliasEntry>>(alias_by_degree(graph, config.negatives.degree_power));
}

void PairSampler::fill(std::uint64_t step, Batch& batch) {
  const std::size_t first_group = schedule_.roots_of(step, batch.nodes);
  batch.roots = batch.nodes.size();
  batch.group_size = schedule_.group_size();
  batch.negatives_per_group = negatives_per_group_;
  hits_.resize(batch.roots * walker_->length());
  walker_->walk(batch.nodes, step / schedule_.steps_per_epoch(), hits_);
  batch.nodes.resize(batch.first_positive_slot() + hits_.size() + 1);
  draw_negatives(step, first_group, batch);
  add_pairs(batch);
  grouper_.group(batch, nodes_, schedule_.left_out());
}

void PairSampler::draw_negatives(std::uint64_t step, std::size_t first_group, Batch& batch) const {
  const Random of_step = Random(seed_, Stream::kNegatives).fork(step);
  for (std::size_t group = 0; group < batch.groups(); ++group) {
    Random random = of_step.fork(first_group + group);
    NodeId* negatives = batch.nodes.data() + batch.roots + group * negatives_per_group_;
    for (std::size_t i = 0; i < negatives_per_group_; ++i) {
      negatives[i] = by_degree_ ? draw_alias(*by_degree_, random) : static_cast<NodeId>(random.below(nodes_));
    }
  }
}

// A walk with restarts hits the same few nodes again and again, so repeats become one pair with a weight.
// last_slot_ maps a node's low bits to one past its latest positive: entries from earlier roots are stale by their
// value. Two nodes that collide there only leave a repeat unmerged.
void PairSampler::add_pairs(Batch& batch) {
  const std::size_t length = walker_->length();
  const std::size_t shared = negatives_per_group_;
  const std::size_t mask = last_slot_.size() - 1;
  std::fill(last_slot_.begin(), last_slot_.end(), 0);
  batch.first_positive.resize(batch.roots + 1);
  batch.positive_weights.assign(hits_.size(), 0);
  batch.negative_weights.resize(batch.roots * shared);
  NodeId* positives = batch.nodes.data() + batch.first_positive_slot();
  float* weights = batch.positive_weights.data();
  std::uint32_t* last_slot = last_slot_.data();
  std::uint32_t count = 0;
  std::uint64_t pairs = 0;

  for (std::size_t root = 0; root < batch.roots; ++root) {
    const std::uint32_t first = count;
    batch.first_positive[root] = first;
    std::uint32_t hits = 0;
    for (const NodeId node : std::span(hits_).subspan(root * length, length)) {
      if (node == kNoNode) continue;
      // Arithmetic in place of branches, which would fail half the time.
      const std::uint32_t known = last_slot[node & mask];
      const std::uint32_t candidate = std::max(known, 1U) - 1;
      const std::uint32_t repeat =
          static_cast<std::uint32_t>(known > first) & static_cast<std::uint32_t>(positives[candidate] == node);
      const std::uint32_t slot = count - ((count - candidate) & -repeat);
      positives[count] = node;
      weights[slot] += 1;
      last_slot[node & mask] = slot + 1;
      count += 1 - repeat;
      ++hits;
    }

    const NodeId* negatives = batch.nodes.data() + batch.roots + root / batch.group_size * shared;
    const auto touched = [&](NodeId node) {
      return node == batch.nodes[root] || (last_slot[node & mask] > first &&
                                           std::find(positives + first, positives + count, node) != positives + count);
    };
    const std::span<float> negative_weights = std::span(batch.negative_weights).subspan(root * shared, shared);
    const float total = ratio_ * static_cast<float>(hits);
    const float weight = total / static_cast<float>(std::max<std::size_t>(shared, 1));
    std::size_t kept = shared;
    for (std::size_t i = 0; i < shared; ++i) {
      negative_weights[i] = weight;
      if (!touched(negatives[i])) continue;
      negative_weights[i] = 0;
      --kept;
    }
    for (std::size_t i = 0; kept < shared && i < shared; ++i) {
      if (negative_weights[i] > 0) negative_weights[i] = total / static_cast<float>(kept);
    }
    pairs += hits > 0 ? hits + kept : 0;
  }
  batch.first_positive[batch.roots] = count;
  batch.positive_weights.resize(count);
  batch.nodes.resize(batch.first_positive_slot() + count);
  batch.pairs = pairs;
}

}  // namespace rwne
