#pragma once

#include <memory>
#include <optional>

#include "rwne/graph/vectors.h"
#include "rwne/query/answer.h"
#include "rwne/support/thread_pool.h"
#include "rwne/train/hooks.h"

namespace rwne {

class NeighbourIndex;

/// The rows nearest by cosine, among some rows of a table.
class NeighbourSearch {
 public:
  enum class Method { kQuickest, kExact, kIndex };

  /// `queries` is how many searches will follow, which decides whether an index pays. `vectors` must outlive this.
  NeighbourSearch(ConstRows vectors, std::vector<NodeId> among, std::size_t queries, Method method, ThreadPool& pool,
                  const Hooks& hooks);
  ~NeighbourSearch();
  bool is_exact() const { return !index_; }
  /// For each of `rows`, its `top` nearest but itself, best first. Threads may search at once.
  std::vector<std::vector<Answer>> search(std::span<const NodeId> rows, std::size_t top) const;

 private:
  void scan(ConstRows queries, std::size_t top, std::vector<std::vector<Answer>>& found) const;

  ConstRows vectors_;
  std::vector<NodeId> among_;
  Matrix directions_;  // [among_, dim]
  std::unique_ptr<NeighbourIndex> index_;
};

struct SimilarOptions {
  std::size_t top = 10;
  std::optional<std::vector<NodeId>> among{};  // The rows that may be answers; by default all.
  bool exact = false;                          // Never use an index.
  int threads = 0;                             // 0: all cores.
};

/// Gives `sink` the nearest rows of each of `queries`, with their cosines. Returns whether the search was exact.
bool find_similar(const Vectors& vectors, std::span<const NodeId> queries, const SimilarOptions& options,
                  const AnswerSink& sink, const Hooks& hooks = {});

struct Neighbour {
  NodeId row;
  float cosine;
};

/// The `top` rows nearest to `row` by cosine, nearest first, without itself.
std::vector<Neighbour> most_similar(const Vectors& vectors, NodeId row, std::size_t top);

/// 0, 1, … up to `count`.
std::vector<NodeId> all_rows(std::size_t count);

/// Answers `queries` a round at a time, in parallel, and hands the answers over in order.
void answer_in_rounds(std::span<const NodeId> queries,
                      const std::function<std::vector<std::vector<Answer>>(std::span<const NodeId>)>& answer,
                      const AnswerSink& sink, ThreadPool& pool, const std::function<void(std::size_t done)>& show);

}  // namespace rwne
