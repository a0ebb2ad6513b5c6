#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string_view>

namespace rwne {

/// A file's bytes, read-only, which take memory only while they are in use.
class MappedFile {
 public:
  /// Has no bytes where the system cannot map the file.
  explicit MappedFile(const std::filesystem::path& path);

  std::string_view bytes() const { return {start_.get(), size_}; }
  /// Gives back the memory of the first `count` bytes.
  void release(std::size_t count) const;

 private:
  std::shared_ptr<char> start_;
  std::size_t size_ = 0;
};

}  // namespace rwne
