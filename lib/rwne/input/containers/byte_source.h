#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "rwne/input/containers/archive.h"
#include "rwne/input/containers/data_files.h"
#include "rwne/input/containers/gunzip.h"
#include "rwne/support/files.h"

namespace rwne {

/// The bytes of a file, of standard input ("-") or of a string, unpacked if they are packed. A folder of parts, as
/// Spark writes it, gives its parts one after another.
class ByteSource {
 public:
  explicit ByteSource(const std::filesystem::path& path);
  /// `name` stands in messages, and its extension hints at the format.
  ByteSource(std::string name, std::string bytes);
  /// Bytes that are made as they are read. They are not unpacked.
  static ByteSource from_pieces(std::string name, ReadPiece pieces);

  const std::string& name() const { return name_; }
  bool gzipped() const { return gzipped_; }
  /// Such as "zip", "xz" or "folder"; empty for a plain or gzipped file.
  const std::string& container() const { return container_; }
  /// Whether name() is the path of a regular file that holds exactly these bytes.
  bool is_plain_file() const;
  /// The archive, if its members only make sense together, as those of a workbook do. There is then nothing to read().
  Archive* bundle() const { return is_bundle_ ? archive_.get() : nullptr; }

  struct Part {
    std::vector<PartitionKey> keys;
    std::function<ByteSource()> open;  // Opening a part ends the reading of the one before.
  };
  /// The data files of a folder, or of an archive that has several, for formats that cannot be read end to end.
  const std::vector<Part>& parts() const { return parts_; }

  /// Appends the next piece to `out`. False at the end.
  bool read(std::string& out);
  /// About the first 256 KB, which read() still gives afterwards.
  std::string_view peek();
  std::string read_all();

 private:
  struct Input;

  ByteSource() = default;
  void open_folder(const std::filesystem::path& path);
  void unpack();
  void unpack_gzip();
  void open_archive(const std::string& kind);
  void open_members(const std::vector<std::string>& files);
  void open_inner_bundle(const Archive& outer);

  std::string name_;
  std::shared_ptr<Input> input_;
  std::shared_ptr<Archive> archive_;
  std::vector<Part> parts_;
  ReadPiece read_piece_;
  std::string peeked_;
  std::string container_;
  bool gzipped_ = false;
  bool is_bundle_ = false;
};

}  // namespace rwne
