#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

struct archive;

namespace rwne {

/// A zip or tar archive, or one stream packed with bzip2, xz or zstd. Members are unpacked in memory, never on disk.
class Archive {
 public:
  /// Reads the file at `name`, or `bytes` if there are any.
  Archive(std::string name, std::shared_ptr<const std::string> bytes);
  /// The same archive, with a reading position of its own.
  Archive reopened() const;

  /// Such as "zip" or "xz" if these first bytes open an archive, and otherwise "".
  static std::string kind_of(std::string_view start);

  /// The regular files, in order. A lone stream has one, whose name is empty.
  const std::vector<std::string>& members() const { return members_; }
  /// Makes read() give this member.
  void open(const std::string& member);
  /// Appends the next piece to `out`. False at the member's end.
  bool read(std::string& out);
  /// All of a member, of up to `limit` bytes.
  std::string read_member(const std::string& member, std::size_t limit);
  std::uint64_t packed_bytes_read() const;
  /// For an archive that was packed again, so that the limit on expansion holds for both layers together.
  void count_as_packed_at_most(std::uint64_t bytes) { most_packed_bytes_ = bytes; }

 private:
  enum class View { kMembers, kOneStream };

  void rewind(View view = View::kMembers);
  void check_packing();
  bool next_member();
  [[noreturn]] void fail() const;

  std::string name_;
  std::shared_ptr<const std::string> bytes_;
  std::shared_ptr<archive> reader_;
  std::vector<std::string> members_;
  std::string member_;
  std::size_t next_index_ = 0;
  std::uint64_t unpacked_bytes_ = 0;
  std::uint64_t most_packed_bytes_ = UINT64_MAX;
};

/// Throws InputError if `packed` bytes of the file `name` gave more than the limit allows.
void check_expansion(const std::string& name, std::uint64_t packed, std::uint64_t unpacked);

}  // namespace rwne
