#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "rwne/input/containers/byte_source.h"

namespace rwne {

/// Opens inputs any number of times. One that can be read only once, such as a pipe, is kept in memory.
class InputFiles {
 public:
  /// From now on, `bytes` stand in for the file at `path`.
  void give(const std::string& path, std::string bytes);
  ByteSource open(const std::string& path);
  /// Whether `path` is a file or a folder that can be opened again later.
  bool is_on_disk(const std::string& path) const { return !kept_.contains(path) && !is_stream(path); }
  /// The paths that have stood for such inputs so far.
  std::vector<std::string> piped_paths() const;

 private:
  std::map<std::string, std::shared_ptr<const std::string>> kept_;
};

}  // namespace rwne
