#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rwne/input/table/find_separator.h"
#include "rwne/support/text_source.h"

namespace rwne {

struct TableOptions {
  std::string section = "graph";  // The config section that messages point to.
  std::string separator = "auto";
  std::string comments = "auto";
  std::int64_t skip_lines = 0;
  std::optional<bool> header;
  /// Knows a header by its words. Without it, the table has no header and no title.
  std::function<bool(const Row&)> names_columns;
  /// Decides whether `row`, which is followed by `rest`, is a header.
  std::function<bool(const Row& row, std::span<const Row> rest)> is_header;

  static TableOptions without_header(std::string separator, std::string comments, std::int64_t skip_lines) {
    return {"graph", std::move(separator), std::move(comments), skip_lines, false, nullptr, nullptr};
  }
};

/// Rows of text fields, as people save or type them. Finds the separator, and passes over comments, titles and the
/// header.
class Table {
 public:
  Table(TextSource& source, TableOptions options);

  /// Empty if there is none.
  const Row& header() const { return header_; }
  /// The first data rows, for deciding what the columns are.
  std::span<const Row> sample() const { return sample_; }
  const Separator& separator() const { return splitter_.separator(); }
  /// What a person should know about the reading so far.
  std::vector<std::string> notes() const;

  /// The column that config key `key` names by header or by number from 1; nothing for "auto".
  std::optional<std::size_t> column_named(const std::string& key, const std::string& value) const;
  /// Such as "2 (target)".
  std::string describe_column(std::size_t column) const;

  /// Moves to the next data row. False at the end.
  bool next();
  const std::vector<std::string_view>& fields() const { return splitter_.fields(); }
  /// Empty past the row's end.
  std::string_view field(std::size_t column) const { return column < fields().size() ? fields()[column] : ""; }
  /// Refuses a name that starts like a comment in a file where comments look like rows: those rows would be lost.
  void check_name(std::string_view name);

 private:
  bool is_comment(std::string_view line) const;
  void read_sample(std::span<const std::string_view> lines);
  void note_comment(std::string_view line);
  void find_header(std::string_view last_comment);
  bool is_title(std::size_t row) const;
  void check_comment_clash() const;

  TextSource& source_;
  TableOptions options_;
  std::vector<std::string> comment_marks_;
  FieldSplitter splitter_;
  std::vector<Row> sample_;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> sample_lines_;  // Each row's first and last line.
  Row header_;
  std::vector<std::string> titles_;
  std::uint64_t last_skipped_line_ = 0;
  std::string joined_;
  std::uint64_t comments_ = 0;
  std::uint64_t row_like_comment_ = 0;
  std::string comment_like_name_;
};

/// Lower case without spaces and punctuation, so that "Source ID" and "source_id" are one word.
std::string header_word(std::string_view cell);
/// Whether every one of `rows`, of which there is at least one, has a number in `column`.
bool is_numeric_column(std::span<const Row> rows, std::size_t column);
bool any_cell_is(std::span<const Row> rows, std::string_view text);

}  // namespace rwne
