#pragma once

// What the times of the edges say about each node, as of the newest row.

#include "rwne/graph/time/history.h"

namespace rwne {

class Trends {
 public:
  /// Of one node. The first four count edges, and each count halves at its own rate. The *beat* is the half-life of the
  /// trend that graph/half_life.h fits.
  struct Counts {
    float quick = 0;      // New edges, halving four times a beat.
    float trend = 0;      // New edges, halving once a beat.
    float slow = 0;       // New edges, halving in four beats.
    float active = 0;     // Edges by their last row, halving once a beat.
    float last_week = 0;  // Edges with a row in the last seven days.
    float age = 0;        // Beats since its first row.
    float idle = 0;       // Beats since its last.
  };

  /// `arcs` are undirected, and `half_life` is walk.half_life.
  Trends(ArcView arcs, TimedEdges history, double half_life);

  const Counts& of(NodeId node) const { return counts_[node]; }
  /// The weights of the arcs in walks.
  std::span<const float> weights() const { return weights_; }
  /// Up to `most` neighbours of `node`, those of its newest rows.
  std::vector<NodeId> latest_neighbours(NodeId node, std::size_t most) const;

 private:
  ArcView arcs_;
  std::vector<double> last_;  // Of each arc.
  std::vector<float> weights_;
  std::vector<Counts> counts_;
};

}  // namespace rwne
