#include "rwne/input/input_files.h"

#include <fcntl.h>

namespace rwne {
namespace {

std::string read_stream(const std::string& path) {
  constexpr std::size_t kReadAtOnce = 1 << 20;
  File stream = path == "-" ? File::standard_input() : File(path, O_RDONLY);
  std::string bytes;
  std::string piece(kReadAtOnce, '\0');
  for (std::size_t count = kReadAtOnce; count == kReadAtOnce;) {
    count = stream.read(piece);
    bytes.append(piece, 0, count);
  }
  return bytes;
}

}  // namespace

void InputFiles::give(const std::string& path, std::string bytes) {
  kept_[path] = std::make_shared<const std::string>(std::move(bytes));
}

std::vector<std::string> InputFiles::piped_paths() const {
  std::vector<std::string> paths;
  paths.reserve(kept_.size());
  for (const auto& entry : kept_) paths.push_back(entry.first);
  return paths;
}

ByteSource InputFiles::open(const std::string& path) {
  if (is_on_disk(path)) return ByteSource(path);
  if (!kept_.contains(path)) give(path, read_stream(path));
  return {path == "-" ? "standard input" : path, *kept_.at(path)};
}

}  // namespace rwne
