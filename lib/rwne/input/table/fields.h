#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace rwne {

struct Separator {
  enum class Kind {
    kText,        // Exactly `text`.
    kWhitespace,  // Any run of blanks.
    kAligned,     // Tabs, or two spaces and more: names may hold single spaces.
    kEscaped,     // Exactly a tab, in lines from append_escaped_row().
  };
  Kind kind = Kind::kWhitespace;
  std::string text;

  /// From a config's value, such as "tab" or ";".
  static Separator named(const std::string& name);
  static Separator escaped() { return {Kind::kEscaped, "\t"}; }
  std::string name() const;
  /// Whether it shows where a cell is empty.
  bool marks_empty_cells() const { return kind == Kind::kText || kind == Kind::kEscaped; }
};

/// Appends `cells` as one line, with tabs between them. A backslash escapes itself, tabs and line ends.
void append_escaped_row(std::string& text, std::span<const std::string> cells);

/// Splits lines into trimmed, unquoted fields. Empty fields at the end of a line are dropped.
class FieldSplitter {
 public:
  explicit FieldSplitter(Separator separator = {}, bool trailing_comments = false)
      : separator_(std::move(separator)), trailing_comments_(trailing_comments) {}

  /// False if a quoted field is still open at the end of `line`. The fields last as long as `line` or until the next
  /// call.
  bool split(std::string_view line);
  const std::vector<std::string_view>& fields() const { return fields_; }
  /// Whether a field held a quote that had no partner, as when the separator is the wrong one.
  bool met_stray_quote() const { return met_stray_quote_; }
  /// The fields of the last line, with the empty ones at its end.
  std::size_t width() const { return width_; }
  const Separator& separator() const { return separator_; }
  /// From now on, blanks around a field do not count even inside quotes.
  void trim_inside_quotes() { trims_inside_quotes_ = true; }
  /// From now on, so many fields at the start of each line are dropped.
  void set_margin(std::size_t fields) { margin_ = fields; }
  std::size_t margin() const { return margin_; }
  /// From now on, only so many fields after the margin count.
  void set_right_edge(std::size_t fields) { right_edge_ = fields; }
  /// From now on, a comment can end a line only after so many fields.
  void set_full_width(std::size_t fields) { full_width_ = std::max<std::size_t>(fields, 2); }

 private:
  bool split_quoted(std::string_view line);
  void split_escaped(std::string_view line);
  std::size_t separator_length(std::string_view text) const;
  std::string_view skip_padding(std::string_view text) const;
  std::size_t closing_quote(std::string_view text) const;
  std::string_view unescape(std::string_view quoted);

  Separator separator_;
  bool trailing_comments_;
  bool trims_inside_quotes_ = false;
  std::size_t margin_ = 0;
  std::size_t right_edge_ = SIZE_MAX;
  std::size_t full_width_ = 2;
  std::vector<std::string_view> fields_;
  std::string unescaped_;
  bool met_stray_quote_ = false;
  std::size_t width_ = 0;
};

}  // namespace rwne
