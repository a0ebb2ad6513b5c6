#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "rwne/graph/names.h"

namespace rwne {

struct Answer {
  NodeId other;
  float score;
};

/// A list of answers for each of some queries.
using AnswerLists = std::vector<std::vector<Answer>>;

/// Gets each query's answers, best first. It is called on the caller's thread, in the order of the queries.
using AnswerSink = std::function<void(NodeId query, std::span<const Answer> answers)>;

/// Of equal scores the lower node wins, so a list never depends on the order in which it was found.
inline constexpr auto is_better = [](Answer a, Answer b) {
  return a.score > b.score || (a.score == b.score && a.other < b.other);
};

inline std::vector<NodeId> nodes_in(std::span<const Answer> answers) {
  std::vector<NodeId> nodes(answers.size());
  std::ranges::transform(answers, nodes.begin(), &Answer::other);
  return nodes;
}

/// Leaves the `top` best, in no order.
void keep_best_unsorted(std::vector<Answer>& answers, std::size_t top);

/// The same, best first.
inline void keep_best(std::vector<Answer>& answers, std::size_t top) {
  keep_best_unsorted(answers, top);
  std::sort(answers.begin(), answers.end(), is_better);
}

}  // namespace rwne
