#pragma once

// A file of named arrays that is mapped into memory, so that a question pays only for the pieces that it reads.
//
//   the arrays, as they lie in memory, each starting at a multiple of 64 bytes
//   an XXH3 of each *block* of 64 KiB of the above
//   the *index*, in JSON: each array's offset and bytes under "arrays", and whatever else the writer notes under
//   "facts" the *ending*, "rwne-arrays VVVVVV NNNNNNNNNNNNNNNN HHHHHHHHHHHHHHHH"
//
// V is the format version. N and H are hexadecimal: the bytes of the arrays, and the XXH3 of all between them and H.
// The ending stays the same in all versions. Opening checks H, and each block is checked when it is first read.

#include <atomic>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "rwne/graph/names.h"
#include "rwne/store/run_files.h"
#include "rwne/support/error.h"
#include "rwne/support/files.h"
#include "rwne/support/json_text.h"
#include "rwne/support/mapped_file.h"

namespace rwne {

inline constexpr int kArrayFormat = 3;

class DamagedArrays : public InputError {
 public:
  using InputError::InputError;
};

/// The file appears whole, or not at all.
class ArrayWriter {
 public:
  explicit ArrayWriter(const std::filesystem::path& path) : file_(path, config_beside(path)) {}

  /// A further call with the same name makes that array longer, as long as no other has come between.
  template <typename Range>
  void add(const std::string& name, const Range& values) {
    add_bytes(name, std::as_bytes(std::span(values)));
  }
  void add_names(const std::string& name, const Names& names);
  void commit(const Json& facts);

 private:
  void add_bytes(const std::string& name, std::span<const std::byte> bytes);
  void write(std::string_view bytes);
  void end_block();

  AtomicFile file_;
  Json arrays_ = Json::object();
  std::string block_;
  std::vector<std::uint64_t> hashes_;
  std::uint64_t size_ = 0;
};

/// Threads may read at once. Whatever meets a changed or missing byte throws DamagedArrays.
class ArrayFile : public std::enable_shared_from_this<ArrayFile> {
 public:
  /// Throws InputError if the format is newer. A copy is checked whole, at once.
  static std::shared_ptr<const ArrayFile> open(const std::filesystem::path& path, Holding holding = Holding::kMapped);

  const Json& facts() const { return index_.at("facts"); }
  /// Checks the whole array. It lives as long as this file.
  template <typename T>
  std::span<const T> array(const std::string& name) const {
    const std::span<const T> values = unchecked<T>(name);
    check(std::as_bytes(values));
    return values;
  }
  /// The same without reading any of it.
  template <typename T>
  std::span<const T> unchecked(const std::string& name) const {
    const std::span<const std::byte> bytes = bytes_of(name);
    return {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
  }
  template <typename T>
  void copy_array(const std::string& name, std::vector<T>& out) const {
    const std::span<const T> values = array<T>(name);
    out.assign(values.begin(), values.end());
  }
  bool has_array(const std::string& name) const { return index_.at("arrays").contains(name); }
  bool is_empty(const std::string& name) const { return bytes_of(name).empty(); }
  /// Reads no name yet. They keep this file open.
  Names names(const std::string& name) const;
  void check_all() const { check(arrays_); }
  /// Gives back the memory of what has been read, which comes again where it is needed. Only for a mapped file.
  void release_pages() const { mapping_.release(arrays_.size()); }

 private:
  ArrayFile(const std::filesystem::path& path, Holding holding);

  std::span<const std::byte> bytes_of(const std::string& name) const;
  void check(std::span<const std::byte> bytes) const;
  [[noreturn]] void fail_damaged(std::string_view sign) const;

  std::filesystem::path path_;
  MappedFile mapping_;
  std::span<const std::byte> arrays_;
  std::span<const std::uint64_t> hashes_;
  mutable std::vector<std::atomic<bool>> is_checked_;  // Of each block.
  Json index_;
};

}  // namespace rwne
