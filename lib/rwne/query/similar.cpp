
#include "rwne/query/answerer.h"
#include "rwne/search/scan.h"

namespace rwne {

bool Answerer::similar(std::span<const NodeId> rows, const SimilarOptions& options, const AnswerSink& sink,
                       const Hooks& hooks) const {
  const ConstRows table = vectors().values.view();
  require_nodes(rows, table.rows);
  if (options.among) require_nodes(*options.among, table.rows);
  ThreadPool pool(threads_for(rows.size(), options.threads));
  const Allowed allowed =
      options.filter.empty() ? Allowed() : nodes_that_pass(options.filter, vectors().names, kinds(), *this, hooks);
  const Kinds none;
  const Kinds& apart = options.among ? none : kinds();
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
    std::vector<NodeId> among = options.among.value_or(apart.exist() ? apart.members(kind) : all_rows(table.rows));
    if (!allowed.empty()) std::erase_if(among, [&](NodeId other) { return !allowed[other]; });
    NeighbourSearch search(table, std::move(among));
    if (!options.exact) search = search.fitted_to(of_kind(rows, kind), options.top, pool, hooks);
    batch = std::max(batch, search.good_batch());
    searches.emplace(kind, std::move(search));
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
