#include "rwne/sampling/pair_sampler.h"

#include <bit>
#include <cmath>

#include "rwne/sampling/crossings.h"

namespace rwne {

PairSampler::PairSampler(const WalkedGraph& graph, const Config& config, const Schedule& schedule)
    : graph_(graph),
      crossings_{config.crossings_per_root(), static_cast<std::size_t>(config.relations.negatives), {}, {}},
      degree_power_(static_cast<float>(config.negatives.degree_power)),
      nodes_(graph.nodes()),
      seed_(config.train.seed),
      ratio_(static_cast<float>(config.negatives.ratio)),
      negatives_per_group_(config.negatives_per_group()),
      schedule_(schedule),
      first_own_(static_cast<NodeId>(schedule.rank().begin(nodes_))),
      own_nodes_(static_cast<NodeId>(schedule.rank().size(nodes_))),
      tables_(graph.tables ? *graph.tables : DrawTables::for_walks_and_negatives(graph, config)),
      walker_(std::make_shared<Walker>(WalkedGraph(graph, tables_), config)),
      last_slot_(std::bit_ceil(std::max<std::size_t>(2048, 16 * config.walk_length()))) {
  if (config.trains_relations()) {
    Config longer = config;
    longer.walk.k = config.relations.steps;
    if (config.walk_type() == WalkType::kDropout) longer.walk.type = word_for(WalkType::kUniform);
    crossing_walker_ = std::make_shared<Walker>(WalkedGraph(graph, tables_), longer);
  }
  std::vector<AliasEntry> own;
  if (schedule.steps_per_meeting() > 1 && !tables_.negatives.empty())
    own = alias_by_degree(graph, config.negatives.degree_power, first_own_, first_own_ + own_nodes_);
  own_negatives_ = std::make_shared<std::vector<AliasEntry>>(std::move(own));
}

void PairSampler::fill(std::uint64_t step, Batch& batch) {
  const std::size_t first_group = schedule_.roots_of(step, batch.nodes);
  batch.roots = batch.nodes.size();
  batch.group_size = schedule_.group_size();
  batch.negatives_per_group = negatives_per_group_;
  hits_.resize(batch.roots * walker_->length());
  walker_->walk(batch.nodes, step / schedule_.steps_per_epoch(), hits_);
  if (schedule_.is_local(step)) {
    for (NodeId& hit : hits_) hit = is_own(hit) ? hit : kNoNode;
  }
  batch.nodes.resize(batch.first_positive_slot() + hits_.size() + 1);
  draw_negatives(Random(seed_, Stream::kNegatives).fork(step), schedule_.is_local(step), first_group,
                 negatives_per_group_, std::span(batch.nodes).subspan(batch.roots, batch.negatives()));
  add_pairs(batch);
  if (crossings_.per_root > 0) add_relation_term(step, first_group, batch);
  if (schedule_.steps_per_meeting() > 1) weigh_by_rarity(schedule_.is_local(step), batch);
  grouper_.group(batch, nodes_, schedule_.left_out());
}

void PairSampler::add_relation_term(std::uint64_t step, std::size_t first_group, Batch& batch) {
  const Random of_step = Random(seed_, Stream::kCrossings).fork(step);
  hits_.resize(batch.roots * crossings_.per_root);
  crossing_walker_->walk(std::span(batch.nodes).first(batch.roots), step / schedule_.steps_per_epoch(), hits_);
  Crossings& crossings = batch.crossings = crossings_;
  add_crossings(graph_, hits_, of_step.fork(0), batch);
  batch.nodes.resize(batch.first_rival_slot() + batch.groups() * crossings.rivals_per_group);
  draw_negatives(of_step.fork(1), false, first_group, crossings.rivals_per_group,
                 std::span(batch.nodes).subspan(batch.first_rival_slot()));
  for (const NodeId node : std::span(batch.nodes).subspan(batch.first_end_slot())) {
    const auto degree = static_cast<float>(std::max<std::size_t>(graph_.degree(node), 1));
    crossings.log_chances.push_back(degree_power_ * std::log(degree));
  }
}

void PairSampler::draw_negatives(Random of_step, bool is_local, std::size_t first_group, std::size_t per_group,
                                 std::span<NodeId> out) const {
  const std::span<const AliasEntry> by_degree = is_local ? *own_negatives_ : tables_.negatives;
  const NodeId first = is_local ? first_own_ : 0;
  const std::size_t count = is_local ? own_nodes_ : nodes_;
  for (std::size_t group = 0; group * per_group < out.size(); ++group) {
    Random random = of_step.fork(first_group + group);
    for (NodeId& node : out.subspan(group * per_group, per_group))
      node = first + (by_degree.empty() ? static_cast<NodeId>(random.below(count)) : draw_alias(by_degree, random));
  }
}

// If a rank's own nodes got all the weight of the negatives, each share would be pushed apart within itself, which
// breaks up the largest communities.
void PairSampler::weigh_by_rarity(bool is_local, Batch& batch) const {
  if (is_local) {
    const float own_share = static_cast<float>(own_nodes_) / static_cast<float>(nodes_);
    for (float& weight : batch.negative_weights) weight *= own_share;
    return;
  }
  const auto steps = static_cast<float>(schedule_.steps_per_meeting());
  const auto weigh = [&](const NodeId* nodes, std::span<float> weights) {
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] *= is_own(nodes[i]) ? 1 : steps;
  };
  weigh(batch.nodes.data() + batch.first_positive_slot(), batch.positive_weights);
  const std::size_t shared = negatives_per_group_;
  for (std::size_t root = 0; root < batch.roots; ++root) {
    weigh(batch.nodes.data() + batch.roots + root / batch.group_size * shared,
          std::span(batch.negative_weights).subspan(root * shared, shared));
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
