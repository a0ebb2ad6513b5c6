#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <string>
#include <vector>

#include "rwne/config/choices.h"
#include "rwne/graph/builder.h"
#include "rwne/support/json_text.h"

namespace rwne {

/// One of the tables of a graph with links.
struct LinkedTable {
  struct Ids {
    std::string kind;
    std::size_t count = 0;
    std::size_t shared = 0;  // With another table.
  };
  std::string file, source;  // `source` and `targets` are kinds.
  std::vector<std::string> targets;
  std::uint64_t edges = 0;
  double share = 0;  // Of the weight of all edges.
  std::string weight_column;
  std::vector<Ids> ids;
  std::vector<std::string> notes;
};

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
  std::string container;              // Such as "zip"; empty for a plain or gzipped file.
  std::string sheet;                  // Of a workbook.
  std::uint64_t rows_left_out = 0;    // By graph.where.
  std::uint64_t empty_ends = 0;       // Other rows that were skipped, as they lack an end.
  bool sides_were_withdrawn = false;  // The header named two kinds, but an id stands in both columns.
  std::vector<LinkedTable> tables{};  // With graph.links: this file, and then the links.
  std::string time_column{};
  std::string position_column{};
  std::string relation_column{};
  DateOrder date_order = DateOrder::kAuto;  // As far as that column or the settings showed it.
  /// The choices that further rows of this table must be read by, as keys of a config with their values.
  Json settings = Json::object();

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
