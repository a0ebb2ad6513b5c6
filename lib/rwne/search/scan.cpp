#include "rwne/search/scan.h"

#include <numeric>

#include "rwne/kernels/dense.h"
#include "rwne/support/random.h"

namespace rwne {

void BestAnswers::offer(std::span<const NodeId> others, const float* scores) {
  const float least = bar_;
  const auto count = static_cast<std::size_t>(
      std::count_if(scores, scores + others.size(), [=](float score) { return score >= least; }));
  std::size_t next = kept_.size();
  if (count == 0) return;
  kept_.resize(next + count + 1);
  for (std::size_t i = 0; i < others.size(); ++i) {
    kept_[next] = {others[i], scores[i]};
    next += scores[i] >= least ? 1 : 0;
  }
  kept_.pop_back();
  // Choosing only once the list has grown spreads its cost over many offers.
  if (kept_.size() / 4 < top_) return;
  keep_best_unsorted(kept_, top_);
  if (!kept_.empty()) bar_ = std::ranges::min(kept_, {}, &Answer::score).score;
}

std::vector<Answer> BestAnswers::take() {
  keep_best(kept_, top_);
  return {kept_.begin(), kept_.end()};  // Without the spare room.
}

void offer_rows(ConstRows vectors, std::span<const NodeId> rows, ConstRows queries,
                std::span<BestAnswers* const> lists) {
  constexpr std::size_t kRowsAtOnce = 256;
  thread_local std::vector<float> cosines;
  cosines.resize(std::max(cosines.size(), queries.rows * kRowsAtOnce));
  for (std::size_t first = 0; first < rows.size(); first += kRowsAtOnce) {
    const std::span<const NodeId> block = rows.subspan(first, std::min(kRowsAtOnce, rows.size() - first));
    kernels::cosines(queries, vectors, block, cosines);
    for (std::size_t i = 0; i < queries.rows; ++i) lists[i]->offer(block, &cosines[i * block.size()]);
  }
}

AnswerLists scan_rows(ConstRows vectors, std::span<const NodeId> rows, ConstRows queries, std::size_t top) {
  std::vector<BestAnswers> best(queries.rows, BestAnswers(top));
  std::vector<BestAnswers*> lists(queries.rows);
  std::iota(lists.begin(), lists.end(), best.data());
  offer_rows(vectors, rows, queries, lists);
  AnswerLists found(queries.rows);
  for (std::size_t i = 0; i < queries.rows; ++i) found[i] = best[i].take();
  return found;
}

AnswerLists answer_by_directions(ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool,
                                 const std::function<AnswerLists(ConstRows)>& answer) {
  constexpr std::size_t kRowsPerTask = 64;
  AnswerLists lists(rows.size());
  pool.for_ranges(rows.size(), kRowsPerTask, [&](std::size_t begin, std::size_t end) {
    std::vector<float> room;
    std::ranges::move(answer(kernels::gather_directions(vectors, rows.subspan(begin, end - begin), room)),
                      &lists[begin]);
  });
  return lists;
}

std::vector<NodeId> places_by_likeness(ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool) {
  constexpr std::size_t kRowsPerGroup = 128;
  std::vector<NodeId> places = all_rows(rows.size());
  if (rows.size() < 2 * kRowsPerGroup) return places;
  const std::vector<NodeId> leaders = sample_rows(rows, rows.size() / kRowsPerGroup);
  const AnswerLists nearest =
      answer_by_directions(vectors, rows, pool, [&](ConstRows some) { return scan_rows(vectors, leaders, some, 1); });
  std::ranges::stable_sort(places, {},
                           [&](NodeId place) { return nearest[place].empty() ? kNoNode : nearest[place][0].other; });
  return places;
}

std::vector<NodeId> all_rows(std::size_t count) {
  std::vector<NodeId> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

std::vector<NodeId> sample_rows(std::span<const NodeId> rows, std::size_t most) {
  if (rows.size() <= most) return {rows.begin(), rows.end()};
  const Permutation order(rows.size(), Random(0, Stream::kQuery));
  std::vector<NodeId> sample(most);
  for (std::size_t i = 0; i < most; ++i) sample[i] = rows[order[i]];
  return sample;
}

}  // namespace rwne
