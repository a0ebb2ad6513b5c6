#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace rwne {

/// The text of the last system error.
std::string system_message();

/// An open file or folder.
class File {
 public:
  /// `flags` as for open(2). Throws InputError with the path and the reason.
  File(std::filesystem::path path, int flags);
  static File standard_input();
  ~File();
  File(File&& other) noexcept : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}
  File& operator=(File&& other) noexcept;

  const std::filesystem::path& path() const { return path_; }
  int descriptor() const { return descriptor_; }
  std::uint64_t size() const;
  /// Fills `buffer`, or as much of it as is left in the file. Returns the bytes read.
  std::size_t read(std::span<char> buffer);
  void read_at(std::uint64_t offset, std::span<char> buffer) const;
  void write(std::string_view bytes);
  void sync();
  /// Takes a lock that the system releases when the file closes or its process dies. False if another holds it.
  bool try_lock();
  /// Whether another open file holds that lock. Those who only ask never count as holders.
  bool is_locked_elsewhere() const;

 private:
  File() = default;

  std::filesystem::path path_;
  int descriptor_ = -1;
};

/// A file that appears whole or not at all: until commit(), whatever was at `path` stays as it was.
/// A device or pipe, such as /dev/stdout, is written directly.
class AtomicFile {
 public:
  /// If the file `like` exists, this one gets its permissions.
  explicit AtomicFile(const std::filesystem::path& path, const std::filesystem::path& like = {});
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  void write(std::string_view bytes);
  /// For callers that an exception must not pass through: the first error waits for finish() or commit().
  void write_or_defer(std::string_view bytes) noexcept;
  /// Puts all bytes on disk, so that files which belong together can be finished before any is committed.
  void finish();
  void commit();

 private:
  void write_through(std::string_view bytes);

  std::filesystem::path path_;
  std::filesystem::path temporary_;
  std::optional<File> file_;
  std::string buffer_;
  std::exception_ptr deferred_;
};

/// False too where the system will not say.
bool path_exists(const std::filesystem::path& path);
/// Whether `path` is standard input ("-"), a pipe or a device: something that cannot be read twice, or replaced.
bool is_stream(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view bytes, const std::filesystem::path& like = {});
/// Gives `to` the mode, the access list and, as far as this process may, the owner and the group of `from`. Its owner
/// can still write it. False if it cannot be changed.
bool copy_permissions(const std::filesystem::path& from, const std::filesystem::path& to);
/// The hidden name beside `path` under which this process builds it.
std::filesystem::path temporary_beside(const std::filesystem::path& path);
/// All such names that exist, of whichever process.
std::vector<std::filesystem::path> temporaries_beside(const std::filesystem::path& path);
bool is_temporary_name(std::string_view name);
/// Removes what killed writers left in `folder`. Call it only under the folder's lock.
void remove_temporaries(const std::filesystem::path& folder);
void create_folders(const std::filesystem::path& folder);
/// Renames, and makes the new name survive a power cut.
void rename_durably(const std::filesystem::path& from, const std::filesystem::path& to);

}  // namespace rwne
