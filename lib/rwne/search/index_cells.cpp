#include "rwne/search/index_cells.h"

#include <cmath>

#include "rwne/kernels/dense.h"
#include "rwne/search/neighbour_index.h"
#include "rwne/search/scan.h"
#include "rwne/support/borrowed.h"

namespace rwne {
namespace {

// A query meets every centre, and then every row of some cells. Both grow with the root of the rows.
constexpr double kCellsPerRootOfRows = 3;
// The centres need not settle, since a longer reach makes up for poor ones.
constexpr std::size_t kSampledRowsPerCell = 32;
constexpr std::size_t kCentreRounds = 5;
constexpr std::size_t kQueriesForReach = 256;

void assign_to_centres(IndexCells& cells, ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool,
                       const std::function<void(std::size_t done)>& show) {
  constexpr std::size_t kRowsBetweenReports = 1 << 15;
  const std::vector<NodeId> all = all_rows(cells.centres.rows());
  for (std::size_t first = 0; first < rows.size(); first += kRowsBetweenReports) {
    const std::span<const NodeId> some = rows.subspan(first, std::min(kRowsBetweenReports, rows.size() - first));
    const AnswerLists found = answer_by_directions(
        vectors, some, pool, [&](ConstRows own) { return scan_rows(cells.centres.view(), all, own, 1); });
    for (std::size_t i = 0; i < some.size(); ++i)
      cells.of_row[some[i]] = found[i].empty() ? 0 : found[i][0].other;  // A row of NaN is near nothing.
    show(first + some.size());
  }
}

// Each becomes the sum of its rows' directions. One without rows stays.
void move_centres(IndexCells& cells, ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool) {
  std::vector<std::vector<NodeId>> members(cells.centres.rows());
  for (const NodeId row : rows) members[cells.of_row[row]].push_back(row);
  pool.for_each(members.size(), [&](std::size_t cell) {
    if (members[cell].empty()) return;
    std::vector<float> room;
    const ConstRows directions = kernels::gather_directions(vectors, members[cell], room);
    const std::vector<float> ones(directions.rows, 1);
    kernels::sum_rows(directions, all_rows(directions.rows), ones.data(), cells.centres[cell]);
  });
}

}  // namespace

IndexCells cut_into_cells(ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool, const Hooks& hooks) {
  const auto wanted = static_cast<std::size_t>(kCellsPerRootOfRows * std::sqrt(static_cast<double>(rows.size())));
  IndexCells cells{Matrix::copy_of(vectors, sample_rows(rows, wanted)), std::vector<NodeId>(vectors.rows, kNoNode)};
  const std::vector<NodeId> sample = sample_rows(rows, kSampledRowsPerCell * wanted);
  for (std::size_t round = 0; round <= kCentreRounds; ++round) {
    assign_to_centres(cells, vectors, round < kCentreRounds ? sample : rows, pool, [&](std::size_t done) {
      hooks.show("building the index", round * sample.size() + done, kCentreRounds * sample.size() + rows.size());
    });
    if (round < kCentreRounds) move_centres(cells, vectors, sample, pool);
  }
  constexpr std::size_t kTenAndItself = 11;
  cells.reach = NeighbourIndex(vectors, borrowed(cells), rows)
                    .try_out(sample_rows(rows, kQueriesForReach), kTenAndItself, pool, hooks)
                    .reach;
  return cells;
}

void place_in_cells(IndexCells& cells, ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool,
                    const Hooks& hooks) {
  std::vector<NodeId> unplaced;
  std::ranges::copy_if(rows, std::back_inserter(unplaced), [&](NodeId row) { return cells.of_row[row] == kNoNode; });
  assign_to_centres(cells, vectors, unplaced, pool,
                    [&](std::size_t done) { hooks.show("extending the index", done, unplaced.size()); });
}

}  // namespace rwne
