#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "rwne/support/files.h"

struct z_stream_s;

namespace rwne {

/// The bytes of a file, of standard input ("-") or of a string, unpacked if they are gzip.
class ByteSource {
 public:
  explicit ByteSource(const std::filesystem::path& path);
  /// `name` stands in messages, and its extension hints at the format.
  ByteSource(std::string name, std::string bytes);

  const std::string& name() const { return name_; }
  bool gzipped() const { return inflater_ != nullptr; }
  /// Appends the next piece to `out`. False at the end.
  bool read(std::string& out);

  /// About the first 256 KB, which read() still gives afterwards.
  std::string_view peek();
  /// From now on, and for what is read already, appends the input as it came to `copy`. Call it before read().
  void copy_input_to(std::string& copy);

 private:
  bool read_piece(std::string& out);
  void detect_compression();
  bool refill();
  bool unpack(std::string& out);

  std::string name_;
  std::optional<File> file_;
  std::string pending_;
  std::size_t position_ = 0;
  std::string peeked_;
  std::string* copy_ = nullptr;
  std::shared_ptr<z_stream_s> inflater_;
  bool member_ended_ = false;
  std::uint64_t packed_bytes_ = 0;
  std::uint64_t unpacked_bytes_ = 0;
};

}  // namespace rwne
