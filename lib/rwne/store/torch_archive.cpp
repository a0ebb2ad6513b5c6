#include "rwne/store/torch_archive.h"

#include <caffe2/serialize/inline_container.h>
#include <torch/csrc/jit/serialization/pickler.h>

#include "rwne/model/tensors.h"
#include "rwne/support/error.h"

namespace rwne {
namespace {

class StreamWriter : public TorchArchiveWriter {
 public:
  explicit StreamWriter(const std::function<void(std::string_view)>& sink)
      : archive_([sink](const void* data, std::size_t size) {
          sink({static_cast<const char*>(data), size});
          return size;
        }) {}

  void add_record(const std::string& record, std::string_view bytes) override {
    archive_.writeRecord(record, bytes.data(), bytes.size());
  }

  std::string add_tensor(const std::string& name, StoredRows rows) override {
    std::string record = fmt::format("data/{}", tensors_.size());  // As the pickler numbers them.
    tensors_.insert(name, stored_tensor_of(rows));
    add_record(record, {rows.data, rows.bytes().size()});
    return record;
  }

  void finish() override {
    std::string pickled;
    // Without type tags, so that torch.load reads it with weights_only=True.
    torch::jit::Pickler pickler([&](const char* data, std::size_t size) { pickled.append(data, size); }, nullptr,
                                nullptr, nullptr, nullptr, false);
    pickler.protocol();
    pickler.pushIValue(tensors_);
    pickler.stop();
    add_record("data.pkl", pickled);
    archive_.writeEndOfFile();
  }

 private:
  caffe2::serialize::PyTorchStreamWriter archive_;
  c10::Dict<std::string, at::Tensor> tensors_;  // Only their shapes and types are pickled.
};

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

template <typename Read>
auto with_archive_errors(const Read& read) {
  try {
    return read();
  } catch (const c10::Error& error) {
    throw ContentError("{}", error.what_without_backtrace());
  }
}

class StreamReader : public TorchArchiveReader {
 public:
  explicit StreamReader(const File& file) : archive_(std::make_shared<FileAdapter>(file)) {}

  std::string record(const std::string& name) override {
    const auto [bytes, size] = with_archive_errors([&] { return archive_.getRecord(name); });
    return {static_cast<const char*>(bytes.get()), size};
  }
  std::uint64_t offset(const std::string& name) override {
    return with_archive_errors([&] { return archive_.getRecordOffset(name); });
  }

 private:
  caffe2::serialize::PyTorchStreamReader archive_;
};

std::unique_ptr<TorchArchiveWriter> new_writer(const std::function<void(std::string_view)>& sink) {
  return std::make_unique<StreamWriter>(sink);
}

std::unique_ptr<TorchArchiveReader> new_reader(const File& file) {
  return with_archive_errors([&] { return std::make_unique<StreamReader>(file); });
}

}  // namespace

RWNE_PROVIDE(write_torch_archive, new_writer);
RWNE_PROVIDE(read_torch_archive, new_reader);

}  // namespace rwne
