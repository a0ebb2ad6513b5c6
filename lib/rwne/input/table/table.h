#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rwne/input/containers/text_source.h"
#include "rwne/input/table/find_separator.h"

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
  std::function<Decision<bool>(const Row& row, std::span<const Row> rest)> is_header;

  bool takes_cells_literally = false;  // Blanks inside quotes count, and so do brackets without a partner.

  static TableOptions without_header(std::string separator, std::string comments, std::int64_t skip_lines) {
    return {"graph", std::move(separator), std::move(comments), skip_lines, false, nullptr, nullptr};
  }
  /// For the rows of a format that programs write.
  static TableOptions literal(std::string separator, std::string comments, std::int64_t skip_lines = 0) {
    return {"graph", std::move(separator), std::move(comments), skip_lines, false, nullptr, nullptr, true};
  }
};

/// Rows of text fields, as people save or type them. Finds the separator, and passes over comments, titles and the
/// header.
class Table {
 public:
  Table(TextSource& source, TableOptions options);

  const std::string& name() const { return source_.name(); }
  /// Nothing for a table that was text from the start.
  const std::optional<CellFormat>& cell_format() const { return source_.cell_format(); }
  std::optional<bool> stated_header() const { return source_.stated_header(); }
  bool is_sheet() const { return source_.is_sheet(); }
  bool may_omit_cells() const { return source_.may_omit_cells(); }
  /// The decimal mark: `given`, or if that is "auto", any that the format fixes.
  std::string decimal(const std::string& given) const {
    const std::optional<CellFormat>& format = cell_format();
    return given == "auto" && format ? format->decimal : given;
  }
  /// Empty if there is none.
  const Row& header() const { return header_; }
  /// The header as the file has it, where a column's name may carry a type: "weight:float".
  const Row& typed_header() const { return typed_header_; }
  /// The header's columns, with unnamed ones at its end.
  std::size_t header_width() const { return std::max(header_width_, header_.size()); }
  /// What was guessed, and why.
  const std::vector<std::string>& decisions() const { return decisions_; }
  /// The first data rows, for deciding what the columns are.
  std::span<const Row> sample() const { return sample_; }
  const Separator& separator() const { return splitter_.separator(); }
  /// Such as "separator ';'", "sheet 'nodes'" or "format parquet".
  std::string origin() const;
  /// What a person should know about the reading so far.
  std::vector<std::string> notes() const;

  /// The column that config key `key` names by header or by number from 1; nothing for "auto".
  std::optional<std::size_t> column_named(const std::string& key, const std::string& value) const;
  /// The same, where "auto" is a name like any other. Throws InputError if there is no such column.
  std::size_t find_column(const std::string& key, const std::string& value) const;
  /// The number that people give `column`. It counts from 1, and counts empty columns before the table.
  std::size_t number_of(std::size_t column) const { return splitter_.margin() + column + 1; }
  /// Such as "2 (target)".
  std::string describe_column(std::size_t column) const;

  /// Treats the sample's first row as no data. Call it before next().
  void skip_first_row(std::string_view kind);
  /// Makes next() pass over all lines up to this one.
  void skip_to_line(std::uint64_t line) { last_skipped_line_ = line; }
  /// Moves to the next data row. False at the end.
  bool next();
  const std::vector<std::string_view>& fields() const { return splitter_.fields(); }
  /// Empty past the row's end.
  std::string_view field(std::size_t column) const { return column < fields().size() ? fields()[column] : ""; }
  /// The same for a cell that the result depends on. Throws ContentError if it is a formula without a value.
  std::string_view value(std::size_t column) const;
  /// The cells of the row, with empty ones at its end.
  std::size_t width() const { return splitter_.width(); }
  /// Without a header, refuses a name that starts like a comment where comments look like rows: those would be lost.
  void check_name(std::string_view name);

 private:
  static TableOptions seeing_through_types(TableOptions options);
  bool is_comment(std::string_view line) const;
  bool is_marked_row(std::string_view line, std::size_t width);
  bool counts_as_row(std::string_view marked_line);
  bool is_padded(std::string_view line) const;
  bool ends_preamble(std::string_view comment);
  void drop_marked_rows();
  void read_sample(std::span<const std::string_view> lines, bool with_marked_rows);
  void find_margin(std::span<const std::string_view> lines, bool with_marked_rows);
  void find_right_edge();
  bool skip_column_numbers();
  void refuse_second_header() const;
  [[noreturn]] void refuse_two_headers(std::size_t lower_row) const;
  void refuse_cut_brackets() const;
  void take_header(std::string_view why);
  void check_order_of_header() const;
  void note_comment(std::string_view line);
  void join_lines(std::string_view line);
  void find_header(std::string_view last_comment);
  std::optional<std::size_t> find_later_header(std::size_t first) const;
  void find_header_in_comment(std::string_view comment);
  void drop_from_sample(std::size_t rows);
  void drop_row(std::size_t row);
  bool is_title(std::size_t row) const;
  void check_comment_clash() const;

  TextSource& source_;
  TableOptions options_;
  std::vector<std::string> comment_marks_;
  FieldSplitter splitter_;
  std::vector<Row> sample_;
  struct Place {
    std::uint64_t first_line, last_line;
    std::size_t width;
    bool is_marked;  // It starts as a comment does.
  };
  std::vector<Place> places_;  // Of the sample's rows.
  Row typed_header_;
  std::size_t header_width_ = 0;
  std::vector<std::string> decisions_;
  Row header_;
  std::vector<std::string> skipped_;
  std::uint64_t last_skipped_line_ = 0;
  std::string joined_;
  std::vector<std::string> preamble_;  // The first comments above the table.
  std::string separator_of_comment_;   // Of one that looks like a header.
  bool has_header_in_comment_ = false;
  bool pads_fields_ = false;  // Rows have a space after the separator.
  std::uint64_t comments_ = 0;
  std::uint64_t row_like_comment_ = 0;
  std::string comment_like_name_;
};

/// Stands in the cell of a formula that has no stored value.
inline constexpr std::string_view kUncomputedCell = "#UNCOMPUTED!";

/// Lower case without spaces and punctuation, so that "Source ID" and "source_id" are one word.
std::string header_word(std::string_view cell);
/// Whether every one of `rows`, of which there is at least one, has a number in `column`.
bool is_numeric_column(std::span<const Row> rows, std::size_t column);
/// Whether `cell` opens a spreadsheet's row of totals.
bool is_total(std::string_view cell);
/// The items of "a;b", or of a Python list as pandas writes it, without empty ones.
std::vector<std::string_view> split_list(std::string_view cell, char separator);
bool any_cell_is(std::span<const Row> rows, std::string_view text);

}  // namespace rwne
