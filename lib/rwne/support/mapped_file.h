#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string_view>

namespace rwne {

/// Mapped bytes take memory only while they are in use. Copied ones are safe from whatever happens to their file.
enum class Holding { kMapped, kCopied };

/// A file's bytes, read-only.
class MappedFile {
 public:
  /// Has no bytes where the system cannot map the file.
  explicit MappedFile(const std::filesystem::path& path, Holding holding = Holding::kMapped);

  std::string_view bytes() const { return {start_.get(), size_}; }
  /// Gives back the memory of the first `count` bytes. They must be mapped, not copied.
  void release(std::size_t count) const;

 private:
  std::shared_ptr<char> start_;
  std::size_t size_ = 0;
};

}  // namespace rwne
