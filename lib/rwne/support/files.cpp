#include "rwne/support/files.h"

#include <fcntl.h>
#include <linux/limits.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "rwne/support/error.h"
#include "rwne/support/interruption.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kTemporaryMark = ".partial-";
constexpr std::size_t kWriteBuffer = std::size_t{1} << 20;

[[noreturn]] void fail_to_write(const fs::path& path, std::string_view reason) {
  throw Error("{}: cannot write: {}; check the folder's free space and permissions", path.string(), reason);
}

// Reports a failure under the name that the user gave, not the temporary one.
template <typename Action>
void writing(const fs::path& path, const Action& action) {
  try {
    action();
  } catch (const Error&) {
    fail_to_write(path, system_message());
  }
}

// A writer holds a lock on its temporary file, so one without a lock was left by a process that was killed.
void remove_abandoned_copies(const fs::path& path) {
  std::error_code ignored;
  for (const fs::path& copy : temporaries_beside(path)) {
    if (!fs::is_regular_file(copy, ignored)) continue;
    const int descriptor = open(copy.c_str(), O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    if (descriptor < 0) continue;
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0) unlink(copy.c_str());
    close(descriptor);
  }
}

}  // namespace

std::string system_message() { return std::generic_category().message(errno); }

File::File(fs::path path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) throw InputError("{}: cannot open: {}; check the path", path_.string(), system_message());
}

File File::standard_input() {
  File file;
  file.path_ = "standard input";
  file.descriptor_ = dup(STDIN_FILENO);
  return file;
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

File& File::operator=(File&& other) noexcept {
  std::swap(path_, other.path_);
  std::swap(descriptor_, other.descriptor_);
  return *this;
}

std::uint64_t File::size() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 ? static_cast<std::uint64_t>(status.st_size) : 0;
}

std::size_t File::read(std::span<char> buffer) {
  std::size_t filled = 0;
  while (filled < buffer.size()) {
    interruption_point();
    const ssize_t count = ::read(descriptor_, buffer.data() + filled, buffer.size() - filled);
    if (count == 0) break;
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw InputError("{}: cannot read: {}; give a readable file", path_.string(), system_message());
    filled += static_cast<std::size_t>(count);
  }
  return filled;
}

void File::read_at(std::uint64_t offset, std::span<char> buffer) const {
  while (!buffer.empty()) {
    const ssize_t count = pread(descriptor_, buffer.data(), buffer.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0)
      throw Error("{}: cannot read: {}", path_.string(), count == 0 ? "it is cut short" : system_message());
    buffer = buffer.subspan(static_cast<std::size_t>(count));
    offset += static_cast<std::uint64_t>(count);
  }
}

void File::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail_to_write(path_, system_message());
    bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

void File::sync() {
  if (fsync(descriptor_) != 0 && errno != EINVAL && errno != EROFS) fail_to_write(path_, system_message());
}

bool File::try_lock() {
  // A file system without locks must not make runs impossible.
  return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

bool File::is_locked_elsewhere() const {
  if (flock(descriptor_, LOCK_SH | LOCK_NB) != 0) return true;
  flock(descriptor_, LOCK_UN);
  return false;
}

AtomicFile::AtomicFile(const fs::path& path, const fs::path& like) : path_(path) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (path.empty() || fs::is_directory(status))
    throw InputError("{} is no file name; name a file", quote(path.string()));
  if (is_stream(path)) {
    writing(path_, [&] { file_.emplace(path == "-" ? "/dev/stdout" : path, O_WRONLY | O_APPEND); });
    return;
  }
  if (fs::exists(status)) path_ = fs::canonical(path);  // Replace a link's target, not the link.
  create_folders(path_.parent_path());
  temporary_ = temporary_beside(path_);
  remove_abandoned_copies(path_);
  writing(path_, [&] { file_.emplace(temporary_, O_WRONLY | O_CREAT | O_TRUNC).try_lock(); });
  if (path_exists(like)) copy_permissions(like, temporary_);
  if (fs::exists(status)) fs::permissions(temporary_, status.permissions(), ignored);
}

AtomicFile::~AtomicFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::write_through(std::string_view bytes) {
  interruption_point();
  writing(path_, [&] {
    file_->write(buffer_);
    file_->write(bytes);
  });
  buffer_.clear();
}

void AtomicFile::write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() > kWriteBuffer) {
    write_through(bytes);
  } else {
    buffer_ += bytes;
  }
}

void AtomicFile::write_or_defer(std::string_view bytes) noexcept {
  try {
    if (!deferred_) write(bytes);
  } catch (...) {
    deferred_ = std::current_exception();
  }
}

void AtomicFile::finish() {
  if (deferred_) std::rethrow_exception(deferred_);
  write_through({});
  writing(path_, [&] { file_->sync(); });
}

void AtomicFile::commit() {
  finish();
  if (!temporary_.empty()) rename_durably(temporary_, path_);
  temporary_.clear();
}

bool path_exists(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

bool is_stream(const fs::path& path) {
  std::error_code ignored;
  const std::string& name = path.native();
  return name == "-" || name.starts_with("/dev/std") || name.starts_with("/dev/fd/") || fs::is_other(path, ignored);
}

void write_file(const fs::path& path, std::string_view bytes, const fs::path& like) {
  AtomicFile file(path, like);
  file.write(bytes);
  file.commit();
}

bool copy_permissions(const fs::path& from, const fs::path& to) {
  constexpr const char* kAccessList = "system.posix_acl_access";
  struct stat model {};
  if (stat(from.c_str(), &model) != 0) return false;
  const bool has_group = chown(to.c_str(), model.st_uid, model.st_gid) == 0 ||
                         chown(to.c_str(), static_cast<uid_t>(-1), model.st_gid) == 0;
  std::string list(XATTR_SIZE_MAX, '\0');
  const ssize_t bytes = getxattr(from.c_str(), kAccessList, list.data(), list.size());
  removexattr(to.c_str(), kAccessList);
  const bool has_list = bytes <= 0 || setxattr(to.c_str(), kAccessList, list.data(), bytes, 0) == 0;
  mode_t mode = (model.st_mode & ALLPERMS) | (S_ISDIR(model.st_mode) ? S_IRWXU : S_IRUSR | S_IWUSR);
  // The group's rights would now be those of other people, who get no more than anyone.
  if (!has_group || !has_list) mode &= ~S_IRWXG | (mode & S_IRWXO) << 3;
  return chmod(to.c_str(), mode) == 0;
}

fs::path temporary_beside(const fs::path& path) {
  return path.parent_path() / fmt::format(".{}{}{}", path.filename().string().substr(0, 200), kTemporaryMark, getpid());
}

std::vector<fs::path> temporaries_beside(const fs::path& path) {
  const std::string own = temporary_beside(path).filename();
  const std::string stem = own.substr(0, own.rfind(kTemporaryMark) + kTemporaryMark.size());
  std::vector<fs::path> found;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(fs::absolute(path).parent_path(), ignored)) {
    if (entry.path().filename().native().starts_with(stem)) found.push_back(entry.path());
  }
  return found;
}

bool is_temporary_name(std::string_view name) { return name.starts_with('.') && has(name, kTemporaryMark); }

void remove_temporaries(const fs::path& folder) {
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    std::error_code ignored;
    if (is_temporary_name(name)) fs::remove_all(entry.path(), ignored);
  }
}

void create_folders(const fs::path& folder) {
  std::error_code error;
  if (!folder.empty()) fs::create_directories(folder, error);
  if (error) fail_to_write(folder, error.message());
}

void rename_durably(const fs::path& from, const fs::path& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) fail_to_write(to, system_message());
  File(fs::absolute(to).parent_path(), O_RDONLY).sync();
}

}  // namespace rwne
