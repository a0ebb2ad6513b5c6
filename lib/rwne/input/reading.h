#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "rwne/graph/builder.h"

namespace rwne {

/// How a file was read: every choice that the reader made.
struct Reading {
  std::string format;
  std::string encoding;
  bool gzipped = false;
  std::string separator;
  std::vector<std::string> header;
  std::string source_column;
  std::string target_column;
  std::string weight_column;
  bool has_labels = false;  // The file holds labels too.
  std::vector<std::string> notes;
  Cleanup cleanup;
};

}  // namespace rwne
