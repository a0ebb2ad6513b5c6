#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rwne {

struct Separator {
  enum class Kind {
    kText,        // Exactly `text`.
    kWhitespace,  // Any run of blanks.
    kAligned,     // Tabs, or two spaces and more: names may hold single spaces.
  };
  Kind kind = Kind::kWhitespace;
  std::string text;

  /// From a config's value, such as "tab" or ";".
  static Separator named(const std::string& name);
  std::string name() const;
};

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

 private:
  std::size_t separator_length(std::string_view text) const;
  std::string_view skip_padding(std::string_view text) const;
  std::size_t closing_quote(std::string_view text) const;
  std::string_view unescape(std::string_view quoted);

  Separator separator_;
  bool trailing_comments_;
  std::vector<std::string_view> fields_;
  std::string unescaped_;
  bool met_stray_quote_ = false;
  std::size_t width_ = 0;
};

}  // namespace rwne
