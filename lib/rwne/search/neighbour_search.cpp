#include "rwne/search/neighbour_search.h"

#include "rwne/kernels/dense.h"
#include "rwne/search/neighbour_index.h"
#include "rwne/search/scan.h"
#include "rwne/support/machine.h"

namespace rwne {
namespace {

// A search stays exact unless it takes more dot products than this for each node involved. That is a few seconds for
// 40,000 nodes, and missing some neighbours is no fair price for less.
constexpr double kExactDotsPerNode = 20'000;
constexpr std::size_t kLongestIndexedList = 200;  // A longer one reaches into most cells.
constexpr std::size_t kTrialQueries = 1024;

constexpr std::size_t kScannedTogether = 64;    // They share the work of reading each row.
constexpr std::size_t kIndexedTogether = 2048;  // Enough that many of them probe the same cell.

}  // namespace

NeighbourSearch::NeighbourSearch(ConstRows vectors, std::vector<NodeId> among)
    : vectors_(vectors), among_(std::make_shared<const std::vector<NodeId>>(std::move(among))) {}

NeighbourSearch NeighbourSearch::through(std::shared_ptr<const IndexCells> cells, std::size_t reach) const {
  auto index = std::make_shared<const NeighbourIndex>(vectors_, std::move(cells), *among_);
  NeighbourSearch indexed = *this;
  if (index->saves_time(reach)) std::tie(indexed.index_, indexed.reach_) = std::tie(index, reach);
  return indexed;
}

bool NeighbourSearch::index_pays(std::size_t queries) const {
  const double dots = static_cast<double>(queries) * static_cast<double>(among_->size());
  return dots > kExactDotsPerNode * static_cast<double>(queries + among_->size());
}

NeighbourSearch NeighbourSearch::fitted_to(std::span<const NodeId> queries, std::size_t top, ThreadPool& pool,
                                           const Hooks& hooks, const GetCells& get_cells) const {
  if (!index_pays(queries.size())) return *this;
  if (top > kLongestIndexedList) {
    hooks.warn(fmt::format("an index cannot speed up lists of over {}, so the search is exact, and slow",
                           kLongestIndexedList));
    return *this;
  }
  const std::shared_ptr<const IndexCells> cells =
      get_cells ? get_cells() : std::make_shared<const IndexCells>(cut_into_cells(vectors_, *among_, pool, hooks));
  const auto [reach, share] =
      NeighbourIndex(vectors_, cells, *among_).try_out(sample_rows(queries, kTrialQueries), top + 1, pool, hooks);
  NeighbourSearch fitted = through(cells, reach);
  hooks.warn(fitted.is_exact()
                 ? "these vectors form no groups that an index could use, so the search is exact, and slow"
                 : fmt::format("this many exact searches among {} nodes would be slow, so an index answers; in a trial "
                               "it found {:.1f}% of the nearest",
                               among_->size(), 100 * share));
  return fitted;
}

std::size_t NeighbourSearch::good_batch() const { return index_ ? kIndexedTogether : kScannedTogether; }

AnswerLists NeighbourSearch::search(std::span<const NodeId> rows, std::size_t top) const {
  std::vector<float> room;
  return search(kernels::gather_directions(vectors_, rows, room), rows, top);
}

AnswerLists NeighbourSearch::search(ConstRows directions, std::span<const NodeId> rows, std::size_t top) const {
  const std::size_t with_itself = std::min(top, among_->size()) + 1;
  AnswerLists found =
      index_ ? index_->search(directions, with_itself, reach_) : scan_rows(vectors_, *among_, directions, with_itself);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::erase_if(found[i], [&](Answer answer) { return answer.other == rows[i]; });
    found[i].resize(std::min(found[i].size(), top));
  }
  return found;
}

int threads_for(std::size_t queries, int most) {
  if (queries <= kScannedTogether) return 1;  // They are one batch, and starting threads would only delay it.
  return threads_or_all_cores(most);
}

}  // namespace rwne
