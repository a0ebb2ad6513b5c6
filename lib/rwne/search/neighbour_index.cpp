#include "rwne/search/neighbour_index.h"

#include <cmath>

#include "rwne/kernels/dense.h"
#include "rwne/search/scan.h"

namespace rwne {
namespace {

// A query meets every centre, and then every row of its probes. Both grow with the root of the rows.
constexpr double kCellsPerRootOfRows = 3;
// The centres need not settle, since tune() makes up for poor ones with more probes.
constexpr std::size_t kSampledRowsPerCell = 32;
constexpr std::size_t kCentreRounds = 6;

constexpr std::size_t kTrialQueries = 1024;
constexpr double kWantedShare = 0.985;
constexpr float kCosineRounding = 5e-7F;  // Cosines that differ by less cannot be told apart in float32.
constexpr std::size_t kLeastProbes = 8;
constexpr double kProbeGrowth = 1.3;
constexpr double kMostProbedShare = 0.4;  // Past it, the index costs about what it saves.

constexpr std::size_t kScannedPerTask = 128;

// Calls `act(begin, directions)` on pieces of those `rows` of `vectors`, in parallel.
template <typename Act>
void for_directions(ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool, const Act& act) {
  pool.for_ranges(rows.size(), kScannedPerTask, [&](std::size_t begin, std::size_t end) {
    std::vector<float> room;
    act(begin, kernels::gather_directions(vectors, rows.subspan(begin, end - begin), room));
  });
}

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

NeighbourIndex::NeighbourIndex(ConstRows vectors, std::span<const NodeId> rows, ThreadPool& pool, const Hooks& hooks)
    : vectors_(vectors), rows_(rows.begin(), rows.end()) {
  const auto wanted_cells = static_cast<std::size_t>(kCellsPerRootOfRows * std::sqrt(static_cast<double>(rows.size())));
  std::vector<float> room;
  centres_ = Matrix::copy_of(kernels::gather_directions(vectors, sample_rows(rows, wanted_cells), room));
  used_cells_ = all_rows(centres_.rows());

  const std::vector<NodeId> sample = sample_rows(rows, kSampledRowsPerCell * wanted_cells);
  const std::size_t all = kCentreRounds * sample.size() + rows.size();
  std::size_t done = 0;
  const auto show = [&](std::size_t more) {
    done += more;
    hooks.show("building the index", done, all);
  };
  for (std::size_t round = 0; round < kCentreRounds; ++round) {
    fill_cells(sample, pool, show);
    move_centres_to_cells(pool);
  }
  fill_cells(rows, pool, show);
}

// Puts each of `rows` into the cell of its nearest centre.
void NeighbourIndex::fill_cells(std::span<const NodeId> rows, ThreadPool& pool,
                                const std::function<void(std::size_t)>& show) {
  constexpr std::size_t kRowsBetweenReports = 1 << 15;
  cells_.assign(centres_.rows(), {});
  std::vector<NodeId> nearest(kRowsBetweenReports);
  for (std::size_t first = 0; first < rows.size(); first += kRowsBetweenReports) {
    const std::span<const NodeId> some = rows.subspan(first, std::min(kRowsBetweenReports, rows.size() - first));
    for_directions(vectors_, some, pool, [&](std::size_t begin, ConstRows directions) {
      const AnswerLists found = scan_rows(centres_.view(), used_cells_, directions, 1);
      for (std::size_t i = 0; i < found.size(); ++i)
        nearest[begin + i] = found[i].empty() ? used_cells_[0] : found[i][0].other;  // A row of NaN is near nothing.
    });
    for (std::size_t i = 0; i < some.size(); ++i) cells_[nearest[i]].push_back(some[i]);
    show(some.size());
  }
  std::erase_if(used_cells_, [&](NodeId cell) { return cells_[cell].empty(); });
}

// Only a centre's direction matters, so it is the sum of its rows' directions.
void NeighbourIndex::move_centres_to_cells(ThreadPool& pool) {
  pool.for_each(used_cells_.size(), [&](std::size_t i) {
    const NodeId cell = used_cells_[i];
    std::vector<float> room;
    const ConstRows directions = kernels::gather_directions(vectors_, cells_[cell], room);
    const std::vector<float> ones(directions.rows, 1);
    kernels::sum_rows(directions, all_rows(directions.rows), ones.data(), centres_[cell]);
  });
}

double NeighbourIndex::tune(std::span<const NodeId> queries, std::size_t top, ThreadPool& pool, const Hooks& hooks) {
  const std::vector<NodeId> trial = sample_rows(queries, kTrialQueries);
  const auto answer_trial = [&](const auto& answer) {
    AnswerLists lists(trial.size());
    for_directions(vectors_, trial, pool, [&](std::size_t begin, ConstRows directions) {
      AnswerLists found = answer(directions);
      std::move(found.begin(), found.end(), &lists[begin]);
    });
    return lists;
  };
  const AnswerLists exact = answer_trial([&](ConstRows some) { return scan_rows(vectors_, rows_, some, top); });
  probes_ = kLeastProbes;
  while (true) {
    hooks.show("trying the index", std::min(probes_, used_cells_.size()), used_cells_.size());
    const double share = share_as_near(answer_trial([&](ConstRows some) { return search(some, top); }), exact);
    if (share >= kWantedShare || !saves_time()) return share;
    probes_ = static_cast<std::size_t>(kProbeGrowth * static_cast<double>(probes_));
  }
}

bool NeighbourIndex::saves_time() const {
  return static_cast<double>(probes_) <= kMostProbedShare * static_cast<double>(used_cells_.size());
}

AnswerLists NeighbourIndex::search(ConstRows queries, std::size_t top) const {
  const AnswerLists probes = scan_rows(centres_.view(), used_cells_, queries, probes_);

  // Cell by cell, so that a cell's rows are read once for all the queries that probe it.
  std::vector<std::vector<NodeId>> askers(cells_.size());
  for (NodeId query = 0; query < queries.rows; ++query) {
    for (const Answer probe : probes[query]) askers[probe.other].push_back(query);
  }
  std::vector<BestAnswers> best(queries.rows, BestAnswers(top));
  std::vector<float> asking;
  std::vector<BestAnswers*> lists;
  for (const NodeId cell : used_cells_) {
    asking.clear();
    lists.clear();
    for (const NodeId query : askers[cell]) {
      asking.insert(asking.end(), queries[query], queries[query + 1]);
      lists.push_back(&best[query]);
    }
    if (!lists.empty()) offer_rows(vectors_, cells_[cell], {asking.data(), lists.size(), queries.columns}, lists);
  }

  AnswerLists found(queries.rows);
  for (std::size_t query = 0; query < queries.rows; ++query) {
    found[query] = best[query].take();
    const bool probes_had_too_few = found[query].size() < std::min(top, rows_.size());
    if (probes_had_too_few) found[query] = scan_rows(vectors_, rows_, queries.slice(query, query + 1), top)[0];
  }
  return found;
}

}  // namespace rwne
