#include "rwne/sampling/walker.h"

#include <array>
#include <cmath>

namespace rwne {
namespace {

constexpr std::size_t kWalksTogether = 128;  // Enough to hide a miss, and few enough to stay in the first cache.
constexpr std::uint64_t kRestartRange = std::uint64_t{1} << 24;
constexpr int kMostRejections = 32;
constexpr std::size_t kLeastHubDegree = 200;

}  // namespace

std::vector<double> keep_chances(const Config::Walk& walk) {
  std::vector<double> chances = walk.beta;
  const double largest = std::max(1.0, *std::max_element(chances.begin(), chances.end()));
  for (double& chance : chances) chance /= largest;
  return chances;
}

Walker::Walker(const WalkedGraph& graph, const Config& config)
    : graph_(graph),
      tables_(graph.tables ? *graph.tables : DrawTables::for_walks(graph, config)),
      seed_(config.train.seed),
      length_(config.walk_length()),
      second_order_(config.walk_type() == WalkType::kNode2vec),
      return_bias_(1 / config.walk.p),
      outward_bias_(1 / config.walk.q) {
  if (config.walk_type() == WalkType::kRwr)
    restart_below_ = static_cast<std::uint64_t>(std::round(config.walk.alpha * kRestartRange));
  if (config.walk_type() == WalkType::kDropout) keep_ = keep_chances(config.walk);
}

void Walker::walk(std::span<const NodeId> roots, std::uint64_t epoch, std::span<NodeId> hits) const {
  const Random of_epoch = Random(seed_, Stream::kWalk).fork(epoch);
  std::array<Random, kWalksTogether> randoms;
  for (std::size_t first = 0; first < roots.size(); first += kWalksTogether) {
    const auto some = roots.subspan(first, std::min(kWalksTogether, roots.size() - first));
    for (std::size_t i = 0; i < some.size(); ++i) {
      __builtin_prefetch(&graph_.offsets[some[i]]);
      randoms[i] = of_epoch.fork(some[i]);
    }
    NodeId* their_hits = hits.data() + first * length_;
    if (second_order_) {
      walk_second_order(some, randoms, their_hits);
    } else {
      walk_first_order(some, randoms, their_hits);
    }
    for (std::size_t i = 0; i < some.size(); ++i) {
      NodeId* walk = their_hits + i * length_;
      if (graph_.degree(some[i]) == 0) std::fill_n(walk, length_, kNoNode);
      for (std::size_t step = 0; step < keep_.size(); ++step) {
        if (randoms[i].unit() >= keep_[step]) walk[step] = kNoNode;
      }
    }
  }
}

inline std::uint64_t Walker::draw_arc(NodeId node, std::uint64_t bits, Random& random) const {
  const std::uint64_t first = graph_.offsets[node];
  const std::size_t degree = graph_.degree(node);
  if (degree == 0) return 0;  // Only for a root with no way out, whose hits are then discarded.
  if (tables_.arcs.empty()) return first + scale_bits(bits, degree);
  return first + draw_alias(tables_.arcs.subspan(first, degree), random);
}

void Walker::walk_first_order(std::span<const NodeId> roots, std::span<Random> randoms, NodeId* hits) const {
  std::array<NodeId, kWalksTogether> here{};
  std::array<std::uint64_t, kWalksTogether> arcs{};
  std::copy(roots.begin(), roots.end(), here.begin());
  // Copies, which no store in the loops can change.
  const NodeId* targets = graph_.targets.data();
  const std::uint64_t* offsets = graph_.offsets.data();
  const std::uint64_t restart_below = restart_below_;
  const std::size_t length = length_;
  const bool is_weighted = !tables_.arcs.empty();
  for (std::size_t step = 0; step < length; ++step) {
    for (std::size_t i = 0; i < roots.size(); ++i) {
      // The low bits decide the restart and the high bits the neighbour. The mask avoids a branch on chance.
      const std::uint64_t bits = randoms[i].bits();
      const NodeId restart = -static_cast<NodeId>(bits % kRestartRange < restart_below);
      const NodeId node = (roots[i] & restart) | (here[i] & ~restart);
      const std::uint64_t degree = offsets[node + 1] - offsets[node];
      std::uint64_t arc = offsets[node] + scale_bits(bits, degree);
      if (is_weighted || degree == 0) [[unlikely]]
        arc = draw_arc(degree == 0 ? roots[i] : node, bits, randoms[i]);
      arcs[i] = arc;
      __builtin_prefetch(targets + arc);
    }
    for (std::size_t i = 0; i < roots.size(); ++i) {
      const NodeId node = targets[arcs[i]];
      here[i] = hits[i * length + step] = node;
      __builtin_prefetch(offsets + node);
    }
  }
}

void Walker::walk_second_order(std::span<const NodeId> roots, std::span<Random> randoms, NodeId* hits) const {
  std::array<NodeId, kWalksTogether> previous{};
  for (std::size_t step = 0; step < length_; ++step) {
    for (std::size_t i = 0; i < roots.size(); ++i) {
      NodeId* hit = hits + i * length_ + step;
      const bool from_root = step == 0 || graph_.degree(hit[-1]) == 0;
      const NodeId node = from_root ? roots[i] : hit[-1];
      *hit = from_root ? graph_.targets[draw_arc(node, randoms[i].bits(), randoms[i])]
                       : draw_biased(previous[i], node, randoms[i]);
      previous[i] = node;
      __builtin_prefetch(&graph_.offsets[*hit]);
    }
  }
}

double Walker::bias(NodeId previous, NodeId next) const {
  if (next == previous) return return_bias_;
  return graph_.has_arc(previous, next) ? 1 : outward_bias_;
}

// 0 if there is no such arc.
double Walker::weight_of(NodeId source, NodeId target) const {
  const auto row = graph_.neighbours(source);
  const auto at = std::lower_bound(row.begin(), row.end(), target);
  return at == row.end() || *at != target
             ? 0
             : graph_.weight(graph_.offsets[source] + static_cast<std::uint64_t>(at - row.begin()));
}

// Rejection from three areas that together cover every biased weight tightly: the step back; all arcs at the outward
// bias; and what a neighbour of both nodes has beyond that, proposed from whichever node's list wastes fewer tries.
// The expected tries depend on p and q, and not on the degree. Gives kNoNode once a pass would have been cheaper.
NodeId Walker::draw_at_hub(NodeId previous, NodeId node, Random& random) const {
  const double strength = graph_.weighted() ? tables_.strengths[node] : static_cast<double>(graph_.degree(node));
  const double largest = graph_.weighted() ? tables_.largest_weights[node] : 1;
  const auto candidates = graph_.neighbours(previous);
  const double via_previous = largest * static_cast<double>(candidates.size());
  const double back = return_bias_ * weight_of(node, previous);
  const double outward = outward_bias_ * strength;
  const double common = std::max(0.0, 1 - outward_bias_) * std::min(strength, via_previous);
  const auto any_neighbour = [&] { return graph_.targets[draw_arc(node, random.bits(), random)]; };
  for (std::size_t tries = 0; tries < graph_.degree(node); ++tries) {
    const double point = random.unit() * (back + outward + common);
    if (point < back) return previous;
    if (point < back + outward) {
      const NodeId next = any_neighbour();
      if (next != previous && random.unit() * outward_bias_ < bias(previous, next)) return next;
    } else if (via_previous < strength) {
      const NodeId next = candidates[random.below(candidates.size())];
      if (random.unit() * largest < weight_of(node, next)) return next;
    } else {
      const NodeId next = any_neighbour();
      if (graph_.has_arc(previous, next)) return next;
    }
  }
  return kNoNode;
}

// Rejection sampling, as in KnightKing (Yang et al., SOSP 2019). Extreme p or q can reject nearly everything, so after
// some tries one pass over the neighbours draws from the same distribution.
NodeId Walker::draw_biased(NodeId previous, NodeId node, Random& random) const {
  const double ceiling = std::max({return_bias_, 1.0, outward_bias_});
  for (int tries = 0; tries < kMostRejections; ++tries) {
    const NodeId next = graph_.targets[draw_arc(node, random.bits(), random)];
    if (random.unit() * ceiling < bias(previous, next)) return next;
  }
  NodeId chosen = graph_.degree(node) > kLeastHubDegree ? draw_at_hub(previous, node, random) : kNoNode;
  if (chosen != kNoNode) return chosen;
  double total = 0;
  for (std::uint64_t arc = graph_.offsets[node]; arc < graph_.offsets[node + 1]; ++arc) {
    const double weight = graph_.weight(arc) * bias(previous, graph_.targets[arc]);
    total += weight;
    if (random.unit() * total <= weight) chosen = graph_.targets[arc];
  }
  return chosen;
}

}  // namespace rwne
