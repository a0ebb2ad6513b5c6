#pragma once

#include <memory>

#include "rwne/search/answer.h"
#include "rwne/search/index_cells.h"

namespace rwne {

class NeighbourIndex;

/// The rows nearest by cosine, among some rows of a table. The table must outlive the search.
class NeighbourSearch {
 public:
  using GetCells = std::function<std::shared_ptr<const IndexCells>()>;

  /// An exact search, which costs nothing to make.
  NeighbourSearch(ConstRows vectors, std::vector<NodeId> among);

  /// The same through an index of `cells`, which hold all its rows. A query sees `reach` rows. It stays exact if that
  /// would save little.
  NeighbourSearch through(std::shared_ptr<const IndexCells> cells, std::size_t reach) const;
  /// The quickest search that finds nearly all the `top` nearest of each of `queries`. Where that is not exact, or is
  /// exact and slow, `hooks` are told why. Without `get_cells` it cuts its own.
  NeighbourSearch fitted_to(std::span<const NodeId> queries, std::size_t top, ThreadPool& pool, const Hooks& hooks,
                            const GetCells& get_cells = nullptr) const;
  /// Whether so many exact searches would take clearly longer than cutting cells does.
  bool index_pays(std::size_t queries) const;

  std::span<const NodeId> among() const { return *among_; }
  bool is_exact() const { return !index_; }
  /// How many rows to give search() at once.
  std::size_t good_batch() const;
  /// For each of `rows`, its `top` nearest but itself, best first. Threads may search at once.
  AnswerLists search(std::span<const NodeId> rows, std::size_t top) const;
  /// The same for vectors of length 1 that are no rows, but for `rows`, which has kNoNode for those.
  AnswerLists search(ConstRows directions, std::span<const NodeId> rows, std::size_t top) const;

 private:
  ConstRows vectors_;
  std::shared_ptr<const std::vector<NodeId>> among_;
  std::shared_ptr<const NeighbourIndex> index_;
  std::size_t reach_ = 0;
};

/// Answers `queries` a round at a time, in parallel and `batch` to a call, and hands the answers over in order.
/// `answer` makes a vector of them from a span of queries, and `sink` takes a query and its answer.
template <typename MakeAnswers, typename Sink>
void answer_in_rounds(std::span<const NodeId> queries, const MakeAnswers& answer, const Sink& sink, ThreadPool& pool,
                      const std::function<void(std::size_t done)>& show, std::size_t batch = 1) {
  constexpr std::size_t kBatchesPerThread = 8;  // Fewer would leave threads idle at the end of each round.
  const std::size_t batches = kBatchesPerThread * pool.threads();
  for (std::size_t first = 0; first < queries.size(); first += batch * batches) {
    const auto round = queries.subspan(first, std::min(batch * batches, queries.size() - first));
    std::vector<decltype(answer(round))> answers(batches);
    pool.for_ranges(round.size(), batch, [&](std::size_t begin, std::size_t end) {
      answers[begin / batch] = answer(round.subspan(begin, end - begin));
    });
    for (std::size_t i = 0; i < round.size(); ++i) sink(round[i], answers[i / batch][i % batch]);
    show(first + round.size());
  }
}

/// The threads for so many queries, of at most `most`; 0 stands for all cores.
int threads_for(std::size_t queries, int most);

}  // namespace rwne
