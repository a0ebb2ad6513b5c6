
#include "rwne/query/answerer.h"
#include "rwne/search/scan.h"

namespace rwne {

bool Answerer::similar(std::span<const NodeId> rows, const SimilarOptions& options, const AnswerSink& sink,
                       const Hooks& hooks) const {
  const ConstRows table = vectors().values.view();
  require_nodes(rows, table.rows);
  if (options.among) require_nodes(*options.among, table.rows);
  ThreadPool pool(threads_for(rows.size(), options.threads));
  std::vector<NodeId> among = options.among ? *options.among : all_rows(table.rows);
  if (!options.filter.empty()) {
    const Allowed allowed = nodes_that_pass(options.filter, vectors().names, kinds(), *this, hooks);
    std::erase_if(among, [&](NodeId row) { return !allowed[row]; });
  }
  NeighbourSearch search(table, std::move(among));
  if (!options.exact) search = search.fitted_to(rows, options.top, pool, hooks);
  const auto answer = [&](std::span<const NodeId> some) { return search.search(some, options.top); };
  const auto show = [&](std::size_t done) { hooks.show("searching", done, rows.size()); };
  answer_in_rounds(rows, answer, sink, pool, show, search.good_batch());
  return search.is_exact();
}

}  // namespace rwne
