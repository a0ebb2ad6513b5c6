#pragma once

// Short walks that keep to given ways. A *path* is a sequence of ways, such as "directed a film that stars". Those that
// say something of one question stand in a tree, so that paths with one beginning share its steps.

#include <functional>

#include "rwne/recommend/typed_graph.h"
#include "rwne/search/answer.h"

namespace rwne {

inline constexpr std::size_t kLongestPath = 5;

/// A *new* end is one that the asker does not have already. The figures are 0 for what is only a beginning.
struct Path {
  Way way;            // Of its last step. The others are those of the nearest shorter paths before it.
  std::size_t steps;  // From 1.
  bool is_used = false;
  float recall = 0;     // Where it reaches any new end, how often the right one is among them.
  float precision = 0;  // How often a new end that it reaches is right.
  float share = 0;      // Its weight in the mixture of all paths' walks that foretells the right ends best.
};
/// The tree, depth first.
using Paths = std::vector<Path>;

/// Where the walks of one question start.
struct WalkStart {
  NodeId asker;  // kNoNode for a visitor.
  Way way;
  std::span<const NodeId> items{};  // A visitor's, who has them by that way.
  NodeId hidden = kNoNode;          // The asker's fact with this end counts as unknown.
};

/// One thread uses one, again and again.
class TypedWalks {
 public:
  /// Each node that a path reaches, with its share of the walks that reach a new end. `news` is the count of those.
  using Visit = std::function<void(std::size_t path, std::span<const Answer> reached, std::size_t news)>;

  /// `graph` must outlive this.
  explicit TypedWalks(const TypedGraph& graph) : graph_(graph), chances_(graph.nodes()), is_had_(graph.nodes()) {}

  /// Calls `visit` for each used path that reaches anything. The arcs that one path follows are bounded.
  void follow(const Paths& paths, const WalkStart& start, const Visit& visit);
  /// The steps of the likeliest walk by one of `paths` to `end`, which it reaches.
  std::vector<Step> walk_to(const Paths& paths, std::size_t path, const WalkStart& start, NodeId end);

 private:
  void take_step(const Path& path, const WalkStart& start, std::size_t most_arcs);
  void mark_had(const WalkStart& start, std::uint8_t mark);

  const TypedGraph& graph_;
  std::vector<float> chances_;  // [nodes], all 0 between steps.
  std::vector<std::uint8_t> is_had_;
  std::array<std::vector<Answer>, kLongestPath + 1> reached_;  // After each step of the present path.
  std::vector<Answer> shares_;
};

}  // namespace rwne
