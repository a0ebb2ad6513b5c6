#include "rwne/search/neighbour_index.h"

#include <numeric>

#include "rwne/search/scan.h"

namespace rwne {
namespace {

constexpr double kWantedShare = 0.985;
constexpr float kCosineRounding = 5e-7F;  // Cosines that differ by less cannot be told apart in float32.
constexpr std::size_t kLeastCellsReached = 8;
constexpr double kReachGrowth = 1.3;
constexpr double kMostReachedShare = 0.4;  // Past it, the index costs about what it saves.

// Of the `exact` answers, the share that `found` matches with one as near as the last of them.
double share_as_near(const AnswerLists& found, const AnswerLists& exact) {
  double matched = 0;
  double all = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    const auto is_as_near = [&](Answer answer) { return answer.score >= exact[i].back().score - kCosineRounding; };
    matched += static_cast<double>(std::count_if(found[i].begin(), found[i].end(), is_as_near));
    all += static_cast<double>(exact[i].size());
  }
  return all > 0 ? matched / all : 1;
}

}  // namespace

NeighbourIndex::NeighbourIndex(ConstRows vectors, std::shared_ptr<const IndexCells> cells, std::span<const NodeId> rows)
    : vectors_(vectors), cells_(std::move(cells)), rows_(rows.size()), starts_(cells_->centres.rows() + 1) {
  for (const NodeId row : rows) ++starts_[cells_->of_row[row] + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<NodeId> next = starts_;
  for (const NodeId row : rows) rows_[next[cells_->of_row[row]]++] = row;
  used_cells_ = all_rows(cells_->centres.rows());
  std::erase_if(used_cells_, [&](NodeId cell) { return rows_of(cell).empty(); });
}

NeighbourIndex::Trial NeighbourIndex::try_out(std::span<const NodeId> queries, std::size_t top, ThreadPool& pool,
                                              const Hooks& hooks) const {
  const AnswerLists exact = answer_by_directions(vectors_, queries, pool,
                                                 [&](ConstRows some) { return scan_rows(vectors_, rows_, some, top); });
  for (std::size_t reach = kLeastCellsReached * rows_.size() / used_cells_.size();;
       reach = static_cast<std::size_t>(kReachGrowth * static_cast<double>(reach))) {
    hooks.show("trying the index", std::min(reach, rows_.size()), rows_.size());
    const double share = share_as_near(
        answer_by_directions(vectors_, queries, pool, [&](ConstRows some) { return search(some, top, reach); }), exact);
    if (share >= kWantedShare || !saves_time(reach)) return {reach, share};
  }
}

bool NeighbourIndex::saves_time(std::size_t reach) const {
  return static_cast<double>(reach) <= kMostReachedShare * static_cast<double>(rows_.size());
}

AnswerLists NeighbourIndex::search(ConstRows queries, std::size_t top, std::size_t reach) const {
  reach = std::max(reach, top);
  const std::size_t most_cells = 2 * reach * used_cells_.size() / rows_.size() + 2;  // Some are small.
  std::vector<std::pair<NodeId, NodeId>> visits;                                     // A cell, and a query.
  const AnswerLists nearest_cells = scan_rows(cells_->centres.view(), used_cells_, queries, most_cells);
  for (NodeId query = 0; query < queries.rows; ++query) {
    for (std::size_t i = 0, seen = 0; i < nearest_cells[query].size() && seen < reach; ++i) {
      visits.emplace_back(nearest_cells[query][i].other, query);
      seen += rows_of(visits.back().first).size();
    }
  }

  // Cell by cell, so that a cell's rows are read once for all the queries that visit it.
  if (queries.rows > 1) std::ranges::sort(visits);
  std::vector<BestAnswers> best(queries.rows, BestAnswers(top));
  std::vector<float> asking;
  std::vector<BestAnswers*> lists;
  for (std::size_t i = 0; i < visits.size(); ++i) {
    const auto [cell, query] = visits[i];
    asking.insert(asking.end(), queries[query], queries[query + 1]);
    lists.push_back(&best[query]);
    if (i + 1 < visits.size() && visits[i + 1].first == cell) continue;
    offer_rows(vectors_, rows_of(cell), {asking.data(), lists.size(), queries.columns}, lists);
    asking.clear();
    lists.clear();
  }

  AnswerLists found(queries.rows);
  for (std::size_t query = 0; query < queries.rows; ++query) {
    found[query] = best[query].take();
    const bool cells_had_too_few = found[query].size() < std::min(top, rows_.size());
    if (cells_had_too_few) found[query] = scan_rows(vectors_, rows_, queries.slice(query, query + 1), top)[0];
  }
  return found;
}

}  // namespace rwne
