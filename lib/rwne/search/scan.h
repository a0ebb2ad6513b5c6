#pragma once

// The exact search: every query against every one of some rows.

#include <limits>

#include "rwne/search/answer.h"
#include "rwne/support/matrix.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// The best of the answers that it is offered.
class BestAnswers {
 public:
  explicit BestAnswers(std::size_t top) : top_(top) {}

  /// Offers each of `others` with its score.
  void offer(std::span<const NodeId> others, const float* scores);
  /// Best first.
  std::vector<Answer> take();

 private:
  std::size_t top_;
  std::vector<Answer> kept_;
  float bar_ = std::numeric_limits<float>::lowest();  // A lower score cannot be among the best.
};

/// Offers those `rows` of `vectors`, by their cosines, to the list of each of `queries`. The queries have length 1.
void offer_rows(ConstRows vectors, std::span<const NodeId> rows, ConstRows queries,
                std::span<BestAnswers* const> lists);

/// For each of `queries`, the `top` nearest of those `rows`, best first.
AnswerLists scan_rows(ConstRows vectors, std::span<const NodeId> rows, ConstRows queries, std::size_t top);

/// Calls `answer` on the directions of those `rows` of `vectors`, in pieces and in parallel, and joins its lists.
AnswerLists answer_by_directions(ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool,
                                 const std::function<AnswerLists(ConstRows directions)>& answer);

/// The places of `rows`, in an order that puts those with like vectors together.
std::vector<NodeId> places_by_likeness(ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool);

/// 0, 1, … up to `count`.
std::vector<NodeId> all_rows(std::size_t count);

/// Up to `most` of `rows`, chosen at random but always the same. If those are all, they keep their order.
std::vector<NodeId> sample_rows(std::span<const NodeId> rows, std::size_t most);

}  // namespace rwne
