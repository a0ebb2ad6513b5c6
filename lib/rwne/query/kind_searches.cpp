#include "rwne/query/kind_searches.h"

#include "rwne/run/kept_cells.h"
#include "rwne/search/scan.h"
#include "rwne/store/run_files.h"
#include "rwne/support/machine.h"

namespace rwne {

const NeighbourSearch& KindSearches::exact(KindId kind) const {
  return of_kind_[kind].exact.get([&] {
    const ConstRows vectors = source_.vectors().values.view();
    return NeighbourSearch(vectors, kinds_.exist() ? kinds_.members(kind) : all_rows(vectors.rows));
  });
}

const NeighbourSearch& KindSearches::indexed(KindId kind, int threads, const Hooks& hooks) const {
  return of_kind_[kind].indexed.get([&] {
    const std::shared_ptr<const IndexCells> own = cells(kind, threads, hooks);
    return exact(kind).through(own, own->reach);
  });
}

std::shared_ptr<const IndexCells> KindSearches::cells(KindId kind, int threads, const Hooks& hooks) const {
  return of_kind_[kind].cells.get([&] {
    ThreadPool pool(threads_or_all_cores(threads));
    const ConstRows vectors = source_.vectors().values.view();
    const std::span<const NodeId> rows = exact(kind).among();
    const RunFolder* run = source_.run();
    return std::make_shared<const IndexCells>(run != nullptr ? kept_or_cut_cells(*run, kind, vectors, rows, pool, hooks)
                                                             : cut_into_cells(vectors, rows, pool, hooks));
  });
}

bool KindSearches::has_cells(KindId kind) const {
  const RunFolder* run = source_.run();
  return of_kind_[kind].cells.if_made() != nullptr || (run != nullptr && path_exists(run->path() / index_file(kind)));
}

}  // namespace rwne
