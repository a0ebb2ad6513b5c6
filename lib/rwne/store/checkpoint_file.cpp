#include "rwne/store/checkpoint_file.h"

#include <cstring>

#include "rwne/store/run_files.h"
#include "rwne/support/checksum.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::string_view kMark = "rwne-checkpoint ";
constexpr std::size_t kVersionDigits = 6;
constexpr std::size_t kHashDigits = 16;
constexpr std::size_t kEndingBytes = kMark.size() + kVersionDigits + 1 + kHashDigits;
constexpr const char* kManifestRecord = "rwne.json";
constexpr const char* kNodesRecord = "nodes.uint32";

}  // namespace

// Takes the archive's bytes, and replaces its last two, the length of an empty comment, to add our ending.
class SealingSink {
 public:
  explicit SealingSink(const std::filesystem::path& path) : file_(path, config_beside(path)) {}

  void take(std::string_view bytes) {
    const std::size_t passed = bytes.size() - std::min(bytes.size(), kCommentLengthBytes);
    if (passed > 0) pass(std::exchange(held_, {}));
    pass(bytes.substr(0, passed));
    held_ += bytes.substr(passed);
  }

  void commit(int version) {
    held_[held_.size() - kCommentLengthBytes] = static_cast<char>(kEndingBytes);
    pass(fmt::format("{}{}{:06} ", held_, kMark, version));
    file_.write(checksum_.hex());
    file_.commit();
  }

 private:
  static constexpr std::size_t kCommentLengthBytes = 2;

  void pass(std::string_view bytes) {
    checksum_.add(bytes);
    file_.write_or_defer(bytes);
  }

  AtomicFile file_;
  Checksum checksum_;
  std::string held_;
};

CheckpointWriter::CheckpointWriter(const std::filesystem::path& path, std::span<const NodeId> nodes)
    : sink_(std::make_unique<SealingSink>(path)),
      archive_(write_torch_archive(std::bind_front(&SealingSink::take, sink_.get()))) {
  if (nodes.empty()) return;
  archive_->add_record(kNodesRecord, {reinterpret_cast<const char*>(nodes.data()), nodes.size_bytes()});
  description_ = {{"version", 2}, {"nodes", kNodesRecord}};
}

CheckpointWriter::~CheckpointWriter() = default;

void CheckpointWriter::add(const State::Table& table) {
  const TableShape& shape = table.shape;
  const std::string record = archive_->add_tensor(shape.name, table.view());
  Json& entry = description_["tables"][shape.name];
  entry = {{"record", record}, {"rows", shape.rows}, {"columns", shape.columns}, {"per_node", shape.per_node}};
  if (shape.precision != Precision::kFloat32) {
    entry["precision"] = word_for(shape.precision);
    description_["version"] = 2;
  }
}

void CheckpointWriter::commit(Json manifest) {
  manifest.update(description_);
  archive_->add_record(kManifestRecord, dump_json(manifest));
  archive_->finish();
  archive_.reset();
  sink_->commit(manifest["version"]);
}

std::string seal_of(const File& file) {
  std::string seal(std::min<std::uint64_t>(kHashDigits, file.size()), '\0');
  file.read_at(file.size() - seal.size(), seal);
  return seal;
}

void verify_checkpoint_file(const File& file) {
  const std::uint64_t size = file.size();
  std::string ending(kEndingBytes, '\0');
  if (size >= kEndingBytes) file.read_at(size - kEndingBytes, ending);
  if (!ending.starts_with(kMark))
    throw DamagedCheckpoint("{} is damaged: it is cut short, or is no checkpoint", file.path().string());

  Checksum checksum;
  std::string piece;
  for (std::uint64_t offset = 0; offset < size - kHashDigits; offset += piece.size()) {
    piece.resize(std::min<std::uint64_t>(1 << 18, size - kHashDigits - offset));
    file.read_at(offset, piece);
    checksum.add(piece);
  }
  if (!ending.ends_with(checksum.hex()))
    throw DamagedCheckpoint("{} is damaged: its checksum does not match", file.path().string());
  const std::uint64_t version = parse_count(ending.substr(kMark.size(), kVersionDigits)).value_or(0);
  require_format({{"version", version}}, "version", kCheckpointFormat, file.path());
}

CheckpointFile::CheckpointFile(File file) : file_(std::move(file)) {
  try {
    const std::unique_ptr<TorchArchiveReader> archive = read_torch_archive(file_);
    manifest_ = parse_json(archive->record(kManifestRecord), path());
    if (manifest_.contains("nodes")) {
      const std::string list = archive->record(manifest_["nodes"]);
      nodes_.resize(list.size() / sizeof(NodeId));
      std::memcpy(nodes_.data(), list.data(), std::span(nodes_).size_bytes());
    }
    for (const auto& [name, table] : manifest_.at("tables").items()) {
      const auto precision = choice_for<Precision>(table.value("precision", "float32"));
      tables_[name] = {{name, table.at("rows"), table.at("columns"), table.at("per_node"), precision},
                       archive->offset(table.at("record"))};
    }
  } catch (const ContentError& error) {
    throw DamagedCheckpoint("{} is damaged: {}", path().string(), error.what());
  } catch (const Json::exception& error) {
    throw DamagedCheckpoint("{} is damaged: {}", path().string(), error.what());
  }
}

const TableShape* CheckpointFile::shape(const std::string& table) const {
  const auto found = tables_.find(table);
  return found == tables_.end() ? nullptr : &found->second.shape;
}

void CheckpointFile::read(const std::string& table, std::size_t first_row, Rows out) const {
  const TableShape* stored = shape(table);
  if (stored == nullptr || stored->columns != out.columns || first_row + out.rows > stored->rows) {
    fail_at(path().string(), 0,
            fmt::format("the table {} is missing or has another shape than the run's; use the run's own files", table));
  }
  const std::size_t row_bytes = out.columns * bytes_of(stored->precision);
  const std::uint64_t offset = tables_.at(table).offset + first_row * row_bytes;
  if (stored->precision == Precision::kFloat32) return file_.read_at(offset, StoredRows(out).bytes());
  constexpr std::size_t kRowsAtOnce = 1024;
  std::vector<char> halves(std::min(kRowsAtOnce, out.rows) * row_bytes);
  for (std::size_t row = 0; row < out.rows; row += kRowsAtOnce) {
    const StoredRows piece(halves.data(), std::min(kRowsAtOnce, out.rows - row), out.columns, stored->precision);
    file_.read_at(offset + row * row_bytes, piece.bytes());
    piece.load(0, out.slice(row, row + piece.rows).values());
  }
}

}  // namespace rwne
