#pragma once

#include "rwne/recommend/shelf.h"
#include "rwne/recommend/signals.h"

namespace rwne {

/// Takes the candidates of one asker from one shelf. It borrows all that it is given.
struct Chooser {
  const KnownGraph& graph;
  const Asker& asker;
  KindId kind;
  const Shelf& shelf;
  const Allowed& allowed;  // What the shelf was filled by.
  bool again;              // The asker's own items may be taken too.

  /// The first `most` of `ranked` that may be offered.
  std::vector<NodeId> first_of(std::span<const NodeId> ranked, std::size_t most) const;
  /// The best of each source, sorted: at least `least`, if there are so many. `nearest` are the nearest vectors, and
  /// `walks` have started from the asker. `chosen` are those of other sources.
  std::vector<NodeId> choose(std::size_t least, std::span<const Answer> nearest, const ShortWalks& walks,
                             bool counts_two_steps, std::vector<NodeId> chosen) const;
  /// `chosen` and what is popular, likewise.
  std::vector<NodeId> with_popular(std::size_t least, std::vector<NodeId> chosen, std::size_t divisor = 1) const;

  bool may_offer(NodeId other) const;
  /// Adds the `most` likeliest of `reached` that may be offered.
  void add_most_reached(std::span<const NodeId> reached, std::span<const ShortWalks::Arrival> arrivals,
                        std::size_t most, std::vector<NodeId>& chosen) const;
};

}  // namespace rwne
