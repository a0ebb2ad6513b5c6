#include "rwne/store/checkpoint_file.h"

#include <caffe2/serialize/inline_container.h>
#include <torch/csrc/jit/serialization/pickler.h>

#include "rwne/model/tensors.h"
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
  explicit SealingSink(const std::filesystem::path& path) : file_(path) {}

  std::size_t take(const void* data, std::size_t size) {
    const std::string_view bytes(static_cast<const char*>(data), size);
    const std::size_t passed = size - std::min(size, kCommentLengthBytes);
    if (passed > 0) pass(std::exchange(held_, {}));
    pass(bytes.substr(0, passed));
    held_ += bytes.substr(passed);
    return size;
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
    file_.write_or_defer(bytes);  // LibTorch's writer would throw again from its destructor.
  }

  AtomicFile file_;
  Checksum checksum_;
  std::string held_;
};

namespace {

class FileAdapter : public caffe2::serialize::ReadAdapterInterface {
 public:
  explicit FileAdapter(const File& file) : file_(file) {}
  std::size_t size() const override { return file_.size(); }
  std::size_t read(std::uint64_t position, void* buffer, std::size_t count, const char* /*what*/) const override {
    file_.read_at(position, {static_cast<char*>(buffer), count});
    return count;
  }

 private:
  const File& file_;
};

// Names the records data/0, data/1 and so on, in the order of the tables.
std::string pickle_tables(const c10::Dict<std::string, at::Tensor>& tensors) {
  std::string pickled;
  // Without type tags, so that torch.load reads it with weights_only=True.
  torch::jit::Pickler pickler([&](const char* data, std::size_t size) { pickled.append(data, size); }, nullptr, nullptr,
                              nullptr, nullptr, false);
  pickler.protocol();
  pickler.pushIValue(tensors);
  pickler.stop();
  return pickled;
}

}  // namespace

struct CheckpointWriter::Parts {
  explicit Parts(const std::filesystem::path& path) : sink(path) {
    archive.emplace([this](const void* data, std::size_t size) { return sink.take(data, size); });
  }

  SealingSink sink;
  std::optional<caffe2::serialize::PyTorchStreamWriter> archive;
  c10::Dict<std::string, at::Tensor> tensors;  // Only their shapes and types are pickled.
  Json description = {{"version", 1}};
};

CheckpointWriter::CheckpointWriter(const std::filesystem::path& path, std::span<const NodeId> nodes)
    : parts_(std::make_unique<Parts>(path)) {
  if (nodes.empty()) return;
  parts_->archive->writeRecord(kNodesRecord, nodes.data(), nodes.size_bytes());
  parts_->description = {{"version", 2}, {"nodes", kNodesRecord}};
}

CheckpointWriter::~CheckpointWriter() = default;

void CheckpointWriter::add(const State::Table& table) {
  const TableShape& shape = table.shape;
  const std::string record = fmt::format("data/{}", parts_->tensors.size());
  Json& entry = parts_->description["tables"][shape.name];
  entry = {{"record", record}, {"rows", shape.rows}, {"columns", shape.columns}, {"per_node", shape.per_node}};
  if (shape.precision != Precision::kFloat32) {
    entry["precision"] = word_for(shape.precision);
    parts_->description["version"] = 2;
  }
  parts_->tensors.insert(shape.name, stored_tensor_of(table.view()));
  parts_->archive->writeRecord(record, table.view().data, table.view().bytes().size());
}

void CheckpointWriter::commit(Json manifest) {
  manifest.update(parts_->description);
  const std::string description = dump_json(manifest);
  const std::string pickled = pickle_tables(parts_->tensors);
  parts_->archive->writeRecord(kManifestRecord, description.data(), description.size());
  parts_->archive->writeRecord("data.pkl", pickled.data(), pickled.size());
  parts_->archive->writeEndOfFile();
  parts_->archive.reset();
  parts_->sink.commit(manifest["version"]);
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
    caffe2::serialize::PyTorchStreamReader archive(std::make_shared<FileAdapter>(file_));
    const auto [bytes, size] = archive.getRecord(kManifestRecord);
    manifest_ = parse_json({static_cast<const char*>(bytes.get()), size}, path());
    if (manifest_.contains("nodes")) {
      const auto [list, list_bytes] = archive.getRecord(manifest_["nodes"]);
      const auto* first = static_cast<const NodeId*>(list.get());
      nodes_.assign(first, first + list_bytes / sizeof(NodeId));
    }
    for (const auto& [name, table] : manifest_.at("tables").items()) {
      const auto precision = choice_for<Precision>(table.value("precision", "float32"));
      tables_[name] = {{name, table.at("rows"), table.at("columns"), table.at("per_node"), precision},
                       archive.getRecordOffset(table.at("record"))};
    }
  } catch (const c10::Error& error) {
    throw DamagedCheckpoint("{} is damaged: {}", path().string(), error.what_without_backtrace());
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
