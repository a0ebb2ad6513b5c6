#include "rwne/run/kept_cells.h"

#include "rwne/search/scan.h"
#include "rwne/store/stored_graph.h"
#include "rwne/store/stored_vectors.h"
#include "rwne/support/checksum.h"

namespace rwne {
namespace {

constexpr const char* kPassedOn = "passed on";  // In place of a key.

// Any further step of training changes the rows of a sample too.
std::string key_of_cells(ConstRows vectors, std::span<const NodeId> rows) {
  constexpr std::size_t kSampledRows = 256;
  Checksum key;
  key.add_values(rows);
  for (const NodeId row : sample_rows(rows, kSampledRows)) key.add_values(vectors.row(row));
  return key.hex();
}

struct KeyedCells {
  std::string key;
  IndexCells cells;
};

// The key is empty if there is no such file, or it is damaged.
KeyedCells read_cells(const std::filesystem::path& path, const Hooks& hooks) {
  if (!path_exists(path)) return {};
  try {
    const std::shared_ptr<const ArrayFile> file = ArrayFile::open(path);
    const std::span<const float> centres = file->array<float>("centres");
    const std::size_t dim = file->facts().at("dim");
    KeyedCells kept{file->facts().at("key"),
                    {Matrix::copy_of({centres.data(), centres.size() / dim, dim}), {}, file->facts().at("reach")}};
    file->copy_array("cells", kept.cells.of_row);
    return kept;
  } catch (const InputError& error) {
    hooks.warn(fmt::format("{}; building the index again", error.what()));
    return {};
  }
}

void write_cells(const IndexCells& cells, const std::string& key, const std::filesystem::path& path) {
  ArrayWriter writer(path);
  writer.add("centres", cells.centres.view().values());
  writer.add("cells", cells.of_row);
  writer.commit({{"key", key}, {"dim", cells.centres.columns()}, {"reach", cells.reach}});
}

}  // namespace

bool is_indexed_unasked(const Kinds& kinds, KindId kind, std::size_t rows) {
  constexpr std::size_t kMostRows = 2'000'000;
  return rows <= kMostRows && (!kinds.exist() || kind == kinds.main_link().target);
}

IndexCells kept_or_cut_cells(const RunFolder& run, KindId kind, ConstRows vectors, std::span<const NodeId> rows,
                             ThreadPool& pool, const Hooks& hooks) {
  const std::filesystem::path path = run.path() / index_file(kind);
  const std::string key = key_of_cells(vectors, rows);
  KeyedCells kept = read_cells(path, hooks);
  const bool fits = kept.cells.of_row.size() == vectors.rows && kept.cells.centres.columns() == vectors.columns;
  if (fits && kept.key == key) return std::move(kept.cells);
  if (fits && kept.key == kPassedOn) {
    place_in_cells(kept.cells, vectors, rows, pool, hooks);
  } else {
    kept.cells = cut_into_cells(vectors, rows, pool, hooks);
  }
  try {
    if (run.is_there()) write_cells(kept.cells, key, path);
  } catch (const Error&) {
    hooks.warn(fmt::format("{} cannot be written, so the index will be built again next time; ask once where it can",
                           run.path().string()));
  }
  return std::move(kept.cells);
}

void keep_cells(const RunFolder& run, const Kinds& kinds, bool of_all_kinds, int threads, const Hooks& hooks) {
  if (run.nodes() < kLeastIndexedRows) return;
  for (std::size_t number = 0; number < std::max<std::size_t>(kinds.count(), 1); ++number) {
    const auto kind = static_cast<KindId>(number);
    const std::vector<NodeId> rows = kinds.exist() ? kinds.members(kind) : all_rows(run.nodes());
    if (rows.size() < kLeastIndexedRows || !(of_all_kinds || is_indexed_unasked(kinds, kind, rows.size()))) continue;
    ThreadPool pool(threads);
    if (const std::optional<Matrix> vectors = map_vectors(run, hooks))
      kept_or_cut_cells(run, kind, vectors->view(), rows, pool, hooks);
  }
}

void pass_on_cells(const RunFolder& earlier, const RunFolder& updated, const Hooks& hooks) {
  if (!path_exists(earlier.path() / kGraphFile)) return;
  const StoredGraph before(earlier.path() / kGraphFile);
  const Names old_names = before.names();
  const Names names = StoredGraph(updated.path() / kGraphFile).names();
  for (std::size_t kind = 0; kind < std::max<std::size_t>(before.kinds().count(), 1); ++kind) {
    KeyedCells kept = read_cells(earlier.path() / index_file(kind), hooks);
    if (kept.cells.of_row.size() != old_names.size()) continue;
    const std::vector<NodeId> of_old_row = std::exchange(kept.cells.of_row, std::vector<NodeId>(names.size(), kNoNode));
    for (std::size_t row = 0; row < old_names.size(); ++row) {
      const std::optional<NodeId> now = names.find(old_names[row]);
      if (!now) return;  // A centre may be the vector of a node that is to be forgotten.
      kept.cells.of_row[*now] = of_old_row[row];
    }
    write_cells(kept.cells, kPassedOn, updated.path() / index_file(kind));
  }
}

}  // namespace rwne
