#include "rwne/query/similar.h"

#include <limits>
#include <numeric>

#include "rwne/kernels/dense.h"
#include "rwne/query/neighbour_index.h"
#include "rwne/support/machine.h"

namespace rwne {
namespace {

Matrix directions_of(ConstRows vectors, std::span<const NodeId> rows) {
  Matrix directions(rows.size(), vectors.columns);
  for (std::size_t i = 0; i < rows.size(); ++i) std::copy_n(vectors[rows[i]], vectors.columns, directions[i]);
  kernels::set_lengths(directions.view(), 1);
  return directions;
}

// Adding a row to the index, or searching it once, takes about as long as this many dot products in a scan.
constexpr double kIndexCost = 20'000;

}  // namespace

std::vector<NodeId> all_rows(std::size_t count) {
  std::vector<NodeId> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

NeighbourSearch::NeighbourSearch(ConstRows vectors, std::vector<NodeId> among, std::size_t queries, Method method,
                                 ThreadPool& pool, const Hooks& hooks)
    : vectors_(vectors), among_(std::move(among)), directions_(directions_of(vectors, among_)) {
  const bool index_pays = static_cast<double>(queries) * static_cast<double>(among_.size()) >
                          kIndexCost * static_cast<double>(queries + among_.size());
  if (method == Method::kExact || (method == Method::kQuickest && !index_pays)) return;
  if (!NeighbourIndex::exists()) {
    hooks.say("this build has no hnswlib, so the search is exact and slow");
    return;
  }
  index_ = std::make_unique<NeighbourIndex>(directions_.view(), pool, hooks);
}

NeighbourSearch::~NeighbourSearch() = default;

void NeighbourSearch::scan(ConstRows queries, std::size_t top, std::vector<std::vector<Answer>>& found) const {
  constexpr std::size_t kRowsTogether = 256;
  std::vector<float> cosines(queries.rows * kRowsTogether);
  std::vector<float> least(queries.rows, std::numeric_limits<float>::lowest());
  for (std::size_t first = 0; first < among_.size(); first += kRowsTogether) {
    const std::size_t count = std::min(kRowsTogether, among_.size() - first);
    kernels::dot_products(queries, directions_.view().slice(first, first + count), cosines);
    for (std::size_t i = 0; i < queries.rows; ++i) {
      for (std::size_t j = 0; j < count; ++j) {
        if (cosines[i * count + j] > least[i])
          found[i].push_back({static_cast<NodeId>(first + j), cosines[i * count + j]});
      }
      if (found[i].size() < 2 * top) continue;
      keep_best(found[i], top);
      least[i] = found[i].back().score;
    }
  }
}

std::vector<std::vector<Answer>> NeighbourSearch::search(std::span<const NodeId> rows, std::size_t top) const {
  const Matrix queries = directions_of(vectors_, rows);
  const std::size_t with_itself = std::min(top, among_.size()) + 1;
  std::vector<std::vector<Answer>> found(rows.size());
  if (!index_) scan(queries.view(), with_itself, found);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (index_) found[i] = index_->search(queries[i], with_itself);
    for (Answer& answer : found[i]) answer.other = among_[answer.other];
    std::erase_if(found[i], [&](Answer answer) { return answer.other == rows[i]; });
    keep_best(found[i], top);
  }
  return found;
}

void answer_in_rounds(std::span<const NodeId> queries,
                      const std::function<std::vector<std::vector<Answer>>(std::span<const NodeId>)>& answer,
                      const AnswerSink& sink, ThreadPool& pool, const std::function<void(std::size_t done)>& show) {
  constexpr std::size_t kPerTask = 32;
  constexpr std::size_t kTasksPerRound = 64;
  for (std::size_t first = 0; first < queries.size(); first += kPerTask * kTasksPerRound) {
    const auto round = queries.subspan(first, std::min(kPerTask * kTasksPerRound, queries.size() - first));
    std::vector<std::vector<std::vector<Answer>>> answers(kTasksPerRound);
    pool.for_ranges(round.size(), kPerTask, [&](std::size_t begin, std::size_t end) {
      answers[begin / kPerTask] = answer(round.subspan(begin, end - begin));
    });
    for (std::size_t i = 0; i < round.size(); ++i) sink(round[i], answers[i / kPerTask][i % kPerTask]);
    show(first + round.size());
  }
}

std::vector<Neighbour> most_similar(const Vectors& vectors, NodeId row, std::size_t top) {
  const ConstRows all = vectors.values.view();
  std::vector<float> dots(all.rows);
  kernels::dot_products(all.slice(row, row + 1), all, dots);
  const std::vector<float> inverse_norms = kernels::inverse_norms(all);
  std::vector<Neighbour> others;
  for (NodeId other = 0; other < all.rows; ++other) {
    if (other != row) others.push_back({other, dots[other] * inverse_norms[other] * inverse_norms[row]});
  }
  const auto end = others.begin() + static_cast<std::ptrdiff_t>(std::min(top, others.size()));
  std::partial_sort(others.begin(), end, others.end(), [](Neighbour a, Neighbour b) {
    return a.cosine > b.cosine || (a.cosine == b.cosine && a.row < b.row);
  });
  others.erase(end, others.end());
  return others;
}

bool find_similar(const Vectors& vectors, std::span<const NodeId> queries, const SimilarOptions& options,
                  const AnswerSink& sink, const Hooks& hooks) {
  ThreadPool pool(options.threads > 0 ? options.threads : available_cores());
  const auto method =
      options.exact || options.top > 200 ? NeighbourSearch::Method::kExact : NeighbourSearch::Method::kQuickest;
  const NeighbourSearch search(vectors.values.view(), options.among ? *options.among : all_rows(vectors.names.size()),
                               queries.size(), method, pool, hooks);
  answer_in_rounds(
      queries, [&](std::span<const NodeId> rows) { return search.search(rows, options.top); }, sink, pool,
      [&](std::size_t done) { hooks.show("searching", done, queries.size()); });
  return search.is_exact();
}

}  // namespace rwne
