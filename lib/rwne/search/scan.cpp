#include "rwne/search/scan.h"

#include <numeric>

#include "rwne/kernels/dense.h"
#include "rwne/support/random.h"

namespace rwne {

void BestAnswers::offer(std::span<const NodeId> others, const float* scores) {
  for (std::size_t i = 0; i < others.size(); ++i) {
    if (scores[i] >= bar_.score && is_better({others[i], scores[i]}, bar_)) kept_.push_back({others[i], scores[i]});
  }
  // Sorting only once the list has doubled spreads its cost over many offers.
  if (kept_.size() / 2 < top_) return;
  keep_best(kept_, top_);
  if (!kept_.empty()) bar_ = kept_.back();
}

std::vector<Answer> BestAnswers::take() {
  keep_best(kept_, top_);
  return {kept_.begin(), kept_.end()};  // Without the spare room.
}

void offer_rows(ConstRows vectors, std::span<const NodeId> rows, ConstRows queries,
                std::span<BestAnswers* const> lists) {
  constexpr std::size_t kRowsInCache = 64;
  std::vector<float> room;
  std::vector<float> cosines(queries.rows * kRowsInCache);
  for (std::size_t first = 0; first < rows.size(); first += kRowsInCache) {
    const std::span<const NodeId> block = rows.subspan(first, std::min(kRowsInCache, rows.size() - first));
    kernels::dot_products(queries, kernels::gather_directions(vectors, block, room), cosines);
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
