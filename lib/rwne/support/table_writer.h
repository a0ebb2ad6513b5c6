#pragma once

#include <filesystem>
#include <initializer_list>
#include <string>
#include <string_view>

#include "rwne/support/files.h"

namespace rwne {

/// `text` as a cell: in quotes where it needs them, and after an apostrophe where a spreadsheet would run it as a
/// formula.
std::string spreadsheet_cell(std::string_view text, char separator);
/// The text of a cell that spreadsheet_cell() wrote, once its quotes are gone.
std::string_view without_formula_guard(std::string_view cell);

/// A table that appears whole or not at all. A file named *.csv gets commas between its cells, and any other tabs.
class TableWriter {
 public:
  TableWriter(const std::filesystem::path& path, std::initializer_list<std::string_view> header);
  TableWriter(const std::filesystem::path& path, std::span<const std::string> header);
  void add_row(std::initializer_list<std::string_view> cells) { write_row(cells); }
  void add_row(std::span<const std::string> cells) { write_row(cells); }
  void commit() { file_.commit(); }

 private:
  template <typename Cells>
  void write_row(const Cells& cells) {
    std::string line;
    for (const std::string_view cell : cells) line += spreadsheet_cell(cell, separator_) + separator_;
    line.back() = '\n';
    file_.write(line);
  }

  AtomicFile file_;
  char separator_;
};

}  // namespace rwne
