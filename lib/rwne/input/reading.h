#pragma once

#include <fmt/format.h>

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
  std::vector<std::string> warnings;   // Where the reading is doubtful, with the setting that settles it.
  std::vector<std::string> decisions;  // The rule behind each guess about a table.
  std::vector<GivenEdge> first_edges;
  std::string container;            // Such as "zip"; empty for a plain or gzipped file.
  std::string sheet;                // Of a workbook.
  std::uint64_t rows_left_out = 0;  // By graph.where.
  std::uint64_t empty_ends = 0;     // Other rows that were skipped, as they lack an end.

  template <typename... Args>
  void note(fmt::format_string<Args...> text, Args&&... args) {
    notes.push_back(fmt::format(text, std::forward<Args>(args)...));
  }
  template <typename... Args>
  void warn(fmt::format_string<Args...> text, Args&&... args) {
    warnings.push_back(fmt::format(text, std::forward<Args>(args)...));
  }
};

}  // namespace rwne
