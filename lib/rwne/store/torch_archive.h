#pragma once

// LibTorch's container for tensors: a zip archive of named records, which Python's torch.load reads.

#include <functional>
#include <memory>
#include <string>

#include "rwne/support/files.h"
#include "rwne/support/plugins.h"
#include "rwne/support/stored_rows.h"

namespace rwne {

class TorchArchiveWriter {
 public:
  virtual ~TorchArchiveWriter() = default;
  virtual void add_record(const std::string& record, std::string_view bytes) = 0;
  /// Writes the rows now, as an entry of the dict that torch.load gives. Returns their record.
  virtual std::string add_tensor(const std::string& name, StoredRows rows) = 0;
  virtual void finish() = 0;
};

/// Its functions throw ContentError where the archive is damaged.
class TorchArchiveReader {
 public:
  virtual ~TorchArchiveReader() = default;
  virtual std::string record(const std::string& name) = 0;
  /// Where the record's bytes start in the file.
  virtual std::uint64_t offset(const std::string& name) = 0;
};

/// `sink` gets the archive's bytes, and must not throw: LibTorch's writer would throw again from its destructor.
RWNE_IN_PLUGIN(kTorch, write_torch_archive,
               std::unique_ptr<TorchArchiveWriter>(const std::function<void(std::string_view)>& sink));
/// `file` must outlive the reader.
RWNE_IN_PLUGIN(kTorch, read_torch_archive, std::unique_ptr<TorchArchiveReader>(const File& file));

}  // namespace rwne
