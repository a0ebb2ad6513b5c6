#include "rwne/store/stored_vectors.h"

#include <sys/stat.h>

#include "rwne/store/array_file.h"
#include "rwne/store/run_files.h"

namespace rwne {
namespace {

std::optional<Matrix> current_vectors(const RunFolder& run, Holding holding) {
  if (!path_exists(run.path() / kVectorsFile)) return std::nullopt;
  const std::shared_ptr<const ArrayFile> file = ArrayFile::open(run.path() / kVectorsFile, holding);
  const Json& facts = file->facts();
  const std::string newest = newest_checkpoint_seal(run.path());
  const bool is_current = newest.empty() || newest == facts.at("checkpoint").get<std::string>();
  if (!is_current || facts.at("graph_checksum").get<std::string>() != run.graph_checksum()) return std::nullopt;
  const std::span<const float> values = file->array<float>("vectors");
  const std::size_t dim = facts.at("dim");
  if (values.size() != run.nodes() * dim) return std::nullopt;
  return Matrix::borrowing({values.data(), run.nodes(), dim}, file);
}

}  // namespace

void store_vectors(const RunFolder& run) {
  constexpr std::size_t kFloatsAtOnce = 1 << 20;  // No rank of a sharded run need have room for all.
  if (map_vectors(run, {})) return;
  const Checkpoint checkpoint = run.checkpoint({});
  const std::size_t nodes = run.nodes();
  const std::size_t dim = checkpoint.vector_columns();
  Matrix block(std::min(nodes, kFloatsAtOnce / dim + 1), dim);
  ArrayWriter writer(run.path() / kVectorsFile);
  for (std::size_t first = 0; first < nodes; first += block.rows()) {
    const Rows rows = block.view().slice(0, std::min(block.rows(), nodes - first));
    checkpoint.read(checkpoint.vectors_table(), first, rows);
    writer.add("vectors", rows.values());
  }
  writer.commit(
      {{"graph_checksum", run.graph_checksum()}, {"checkpoint", newest_checkpoint_seal(run.path())}, {"dim", dim}});
}

std::optional<Matrix> map_vectors(const RunFolder& run, const Hooks& hooks) {
  try {
    return current_vectors(run, Holding::kMapped);
  } catch (const DamagedArrays& error) {
    hooks.warn(fmt::format("{}; taking the vectors from the checkpoint", error.what()));
    return std::nullopt;
  }
}

Matrix copy_final_vectors(const RunFolder& run) {
  std::optional<Matrix> vectors = current_vectors(run, Holding::kCopied);
  if (!vectors) {
    fail_at(run.path().string(), 0,
            fmt::format("the run has not finished, or its {} is missing or does not match its newest checkpoint; let "
                        "`rwne resume` finish it",
                        kVectorsFile));
  }
  return std::move(*vectors);
}

Matrix read_run_vectors(const RunFolder& run, const Hooks& hooks) {
  if (!has_checkpoints(run.path())) {
    if (const std::optional<Matrix> mapped = map_vectors(run, hooks)) return Matrix::copy_of(mapped->view());
  }
  const Checkpoint checkpoint = run.checkpoint(hooks);
  Matrix vectors(run.nodes(), checkpoint.vector_columns());
  checkpoint.read(checkpoint.vectors_table(), 0, vectors.view());
  return vectors;
}

std::time_t time_of_vectors(const RunFolder& run) {
  std::time_t newest = 0;
  for (const auto& entry : std::filesystem::directory_iterator(run.path())) {
    struct stat facts {};
    const std::string name = entry.path().filename();
    const bool holds_vectors = name == kVectorsFile || is_checkpoint_name(name);
    if (holds_vectors && stat(entry.path().c_str(), &facts) == 0) newest = std::max(newest, facts.st_mtime);
  }
  return newest;
}

bool has_vectors(const RunFolder& run) { return has_checkpoints(run.path()) || path_exists(run.path() / kVectorsFile); }

}  // namespace rwne
