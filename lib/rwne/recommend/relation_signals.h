#pragma once

// The candidates and the signals that a question about one way adds to those of any list.

#include "rwne/recommend/choose_candidates.h"
#include "rwne/recommend/predicted.h"
#include "rwne/recommend/typed_walks.h"

namespace rwne {

/// What all threads share.
struct RelationEvidence {
  RelationEvidence(const KnownGraph& known, const Vectors& vectors, bool nodes_are_rows)
      : graph(known.facts, known.kinds),
        predicted(vectors, *known.names, nodes_are_rows, graph.relations()),
        paths(graph.ways()) {}

  TypedGraph graph;
  Predicted predicted;
  std::vector<Lazy<Paths>> paths;  // Of each way.
};

/// One thread uses one, for one asker after the other.
class RelationSignals {
 public:
  /// Both must outlive this.
  RelationSignals(const RelationEvidence& relations, const Evidence& evidence);

  /// `chooser` knows the asker, and lets through all that could be offered without a filter.
  void start(const Chooser& chooser, bool wants_predictions);
  /// The best of each source that `chooser` lets through, at least `least` of each if there are so many.
  std::vector<NodeId> candidates(const Chooser& chooser, std::size_t least) const;
  void describe(const Asker& asker, Candidate& candidate) const;
  /// The walk that adds most to the signals of `end`. Empty if none reaches it.
  std::vector<Step> walk_to(NodeId end);
  NodeId walk_start() const { return start_.asker; }

 private:
  // What the paths say of one node.
  struct Arrivals {
    std::array<float, 3> mixture{};  // By the steps: one, two and more.
    float best = 0;
    float best_precision = 0;
    float precisions = 0;
    std::uint32_t best_path = 0;
  };

  void follow_paths();
  void predict(const Chooser& chooser);
  void add_signals_of(NodeId node, float share, Signals& signals) const;

  const RelationEvidence& relations_;
  const Evidence& evidence_;
  TypedWalks walks_;
  WalkStart start_{kNoNode, kNoWay};
  const Paths* paths_ = nullptr;
  std::vector<Arrivals> arrivals_;  // [nodes]
  std::vector<NodeId> reached_;
  std::vector<float> asking_;    // For Predicted.
  std::vector<Answer> margins_;  // Of the nodes that were scanned.
  float log_total_ = 0;          // Of their exponentials, among those that may be offered.
};

}  // namespace rwne
