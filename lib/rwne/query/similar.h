#pragma once

#include <optional>

#include "rwne/graph/vectors.h"
#include "rwne/query/filter.h"
#include "rwne/query/neighbour_search.h"
#include "rwne/query/scan.h"

namespace rwne {

struct SimilarOptions {
  std::size_t top = 10;
  std::optional<std::vector<NodeId>> among{};  // The rows that may be answers; by default all.
  bool exact = false;                          // Never use an index.
  int threads = 0;                             // 0: all cores.
  Filter filter{};
};

/// Answerer::similar() on vectors alone.
bool find_similar(const Vectors& vectors, std::span<const NodeId> queries, const SimilarOptions& options,
                  const AnswerSink& sink, const Hooks& hooks = {});

struct Neighbour {
  NodeId row;
  float cosine;
};

/// The `top` rows nearest to `row` by cosine, nearest first, without itself.
std::vector<Neighbour> most_similar(const Vectors& vectors, NodeId row, std::size_t top);

}  // namespace rwne
