#include "rwne/query/answerer.h"
#include "rwne/query/kind_searches.h"

namespace rwne {

// For `rows` that are of one kind, unless `options` name the rows to search.
NeighbourSearch Answerer::search_for(std::span<const NodeId> rows, const SimilarOptions& options,
                                     const Allowed& allowed, ThreadPool& pool, const Hooks& hooks) const {
  constexpr std::size_t kMostScannedRows = 250'000;  // They take about 10 ms.
  constexpr std::size_t kUsualTop = 10;
  const auto allowed_of = [&](std::span<const NodeId> all) {
    std::vector<NodeId> among;
    std::ranges::copy_if(all, std::back_inserter(among), [&](NodeId row) { return allows(allowed, row); });
    return NeighbourSearch(vectors().values.view(), std::move(among));
  };
  if (options.among || (!options.among_kind.empty() && !kinds().find(options.among_kind))) {
    const NeighbourSearch search =
        options.among ? allowed_of(*options.among) : allowed_of(rows_among(options.among_kind));
    return options.exact ? search : search.fitted_to(rows, options.top, pool, hooks);
  }
  const KindId kind = options.among_kind.empty() ? kinds().kind_of(rows[0]) : kinds().named(options.among_kind);
  const NeighbourSearch search = allowed.empty() ? searches().exact(kind) : allowed_of(searches().exact(kind).among());
  const auto cells = [&] { return searches().cells(kind, options.threads, hooks); };
  if (options.exact || search.index_pays(rows.size()) || search.among().size() <= kMostScannedRows ||
      !searches().has_cells(kind))
    return options.exact ? search : search.fitted_to(rows, options.top, pool, hooks, cells);
  if (allowed.empty() && options.top <= kUsualTop) return searches().indexed(kind, options.threads, hooks);
  const std::size_t top = std::clamp(options.top, kUsualTop, search.among().size());
  return search.through(cells(), cells()->reach * top / kUsualTop);
}

bool Answerer::similar(std::span<const NodeId> rows, const SimilarOptions& options, const AnswerSink& sink,
                       const Hooks& hooks) const {
  require_nodes(rows, vectors().names.size());
  if (options.among) require_nodes(*options.among, vectors().names.size());
  ThreadPool pool(threads_for(rows.size(), options.threads));
  const Allowed allowed =
      options.filter.empty() ? Allowed() : nodes_that_pass(options.filter, vectors().names, kinds(), *this, hooks);
  const Kinds none;
  const Kinds& apart = options.among || !options.among_kind.empty() ? none : kinds();
  // Only those of `some` that are of one kind, which has a search of its own.
  const auto of_kind = [&](std::span<const NodeId> some, KindId kind) {
    std::vector<NodeId> own;
    std::ranges::copy_if(some, std::back_inserter(own), [&](NodeId row) { return apart.kind_of(row) == kind; });
    return own;
  };
  std::map<KindId, NeighbourSearch> searches;
  std::size_t batch = 1;
  for (const NodeId row : rows) {
    const KindId kind = apart.kind_of(row);
    if (searches.contains(kind)) continue;
    const NeighbourSearch search = search_for(of_kind(rows, kind), options, allowed, pool, hooks);
    batch = std::max(batch, search.good_batch());
    searches.emplace(kind, search);
  }
  const auto answer = [&](std::span<const NodeId> some) {
    AnswerLists lists(some.size());
    for (const auto& [kind, search] : searches) {
      const std::vector<NodeId> own = of_kind(some, kind);
      AnswerLists found = own.empty() ? AnswerLists() : search.search(own, options.top);
      for (std::size_t i = 0, next = 0; i < some.size(); ++i) {
        if (apart.kind_of(some[i]) == kind) lists[i] = std::move(found[next++]);
      }
    }
    return lists;
  };
  const auto show = [&](std::size_t done) { hooks.show("searching", done, rows.size()); };
  answer_in_rounds(rows, answer, sink, pool, show, batch);
  return std::ranges::all_of(searches, [](const auto& one) { return one.second.is_exact(); });
}

}  // namespace rwne
