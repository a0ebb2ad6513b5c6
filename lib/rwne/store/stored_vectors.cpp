#include "rwne/store/stored_vectors.h"

#include <sys/stat.h>

#include "rwne/store/array_file.h"
#include "rwne/store/run_files.h"
#include "rwne/store/stored_graph.h"

namespace rwne {
namespace {

// Null if there is none, or it is out of date.
std::shared_ptr<const ArrayFile> current_file(const RunFolder& run, Holding holding) {
  if (!path_exists(run.path() / kVectorsFile)) return nullptr;
  const std::shared_ptr<const ArrayFile> file = ArrayFile::open(run.path() / kVectorsFile, holding);
  const Json& facts = file->facts();
  const std::string newest = newest_checkpoint_seal(run.path());
  const bool is_current =
      newest.empty() || newest == facts.at("checkpoint").get<std::string>() || is_newest_checkpoint_damaged(run.path());
  return is_current && facts.at("graph_checksum").get<std::string>() == run.graph_checksum() ? file : nullptr;
}

std::optional<Matrix> current_vectors(const RunFolder& run, Holding holding) {
  const std::shared_ptr<const ArrayFile> file = current_file(run, holding);
  if (!file) return std::nullopt;
  const std::span<const float> values = file->array<float>("vectors");
  const std::size_t dim = file->facts().at("dim");
  if (values.size() != run.nodes() * dim) return std::nullopt;
  return Matrix::borrowing({values.data(), run.nodes(), dim}, file);
}

// Of the nodes from `first` on, with all the operators.
Predictor read_predictor(const Checkpoint& checkpoint, std::size_t first, std::size_t count) {
  const TableShape operators = checkpoint.shape(kOperators).value_or(TableShape{});
  const auto read = [&](const std::string& table, std::size_t first_row, std::size_t rows) {
    Matrix values(rows, operators.columns);
    checkpoint.read(table, first_row, values.view());
    return values;
  };
  return Predictor::of(read(kEmbedding, first, count), read(kPredictor, first, count),
                       read(kOperators, 0, operators.rows));
}

void add_predictor(const Checkpoint& checkpoint, std::size_t nodes, std::size_t rows_at_once, ArrayWriter& writer) {
  for (const auto& [name, table] : {std::pair("askers", &Predictor::askers), std::pair("ends", &Predictor::ends)}) {
    for (std::size_t first = 0; first < nodes; first += rows_at_once)
      writer.add(name,
                 (read_predictor(checkpoint, first, std::min(rows_at_once, nodes - first)).*table).view().values());
  }
  writer.add("operators", read_predictor(checkpoint, 0, 1).operators.view().values());
}

Predictor tables_of_predictor(const RunFolder& run, Holding holding) {
  try {
    if (const std::shared_ptr<const ArrayFile> file = current_file(run, holding)) {
      const std::size_t width = file->unchecked<float>("askers").size() / run.nodes();
      const auto table = [&](const char* name) {
        const std::span<const float> values = file->array<float>(name);
        return Matrix::borrowing({values.data(), values.size() / width, width}, file);
      };
      return {table("askers"), table("ends"), table("operators"), {}};
    }
  } catch (const DamagedArrays&) {
    if (!has_checkpoints(run.path())) throw;
  }
  return read_predictor(run.checkpoint({}), 0, run.nodes());
}

}  // namespace

std::shared_ptr<const Predictor> open_predictor(const RunFolder& run, Holding holding) {
  if (!run.config().trains_relations() || !path_exists(run.path() / kGraphFile)) return nullptr;
  const auto predictor = std::make_shared<Predictor>(tables_of_predictor(run, holding));
  predictor->relations = FactView({}, StoredGraph(run.path() / kGraphFile).relations(), {}).relations;
  return predictor;
}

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
  if (checkpoint.shape(kOperators)) add_predictor(checkpoint, nodes, block.rows(), writer);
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

std::optional<Checkpoint> checkpoint_unless_lost(const RunFolder& run, const Hooks& hooks) {
  Hooks doubts;
  bool has_doubt = false;
  doubts.message = [&](const std::string& /*text*/) { has_doubt = true; };
  try {
    if (Checkpoint newest = run.checkpoint(doubts); !has_doubt) return newest;
  } catch (const InputError&) {
    if (!has_doubt && has_checkpoints(run.path())) throw;
  }
  if (!map_vectors(run, hooks)) return run.checkpoint(hooks);
  if (has_doubt) {
    hooks.warn(fmt::format("the last checkpoint of {} is damaged; taking the vectors from its {}", run.path().string(),
                           kVectorsFile));
  }
  return std::nullopt;
}

Matrix read_run_vectors(const RunFolder& run, const Hooks& hooks) {
  const std::optional<Checkpoint> checkpoint = checkpoint_unless_lost(run, hooks);
  if (!checkpoint) return copy_final_vectors(run);
  Matrix vectors(run.nodes(), checkpoint->vector_columns());
  checkpoint->read(checkpoint->vectors_table(), 0, vectors.view());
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
