#pragma once

#include <string>

#include "rwne/input/containers/text_source.h"

namespace rwne {

/// Whether `text` starts with a comment or a fence of Markdown. Neither is JSON, but people leave them around it.
bool starts_with_remark(std::string_view text);

/// Cuts JSON into values as it is read, so that a long list, or a value a line, needs memory for only one at a time.
class JsonValues {
 public:
  explicit JsonValues(TextSource& text) : text_(text) {}

  /// The next character that is no blank and in no remark, or '\0' at the end.
  char peek();
  /// Moves past `mark`, if it comes next.
  bool take(char mark);
  /// The text of the next value, within the limits on nesting and size. Python's NaN becomes null, and its Infinity
  /// and very long integers become strings. It lasts until the next call.
  const std::string& next();
  /// Throws InputError for a fault at this byte of that text, counted from 1.
  [[noreturn]] void fail_at_byte(std::size_t byte) const;
  /// Throws InputError for a fault at the next character.
  [[noreturn]] void fail_here() const;

 private:
  void end_word();

  TextSource& text_;
  std::string value_, word_;
  std::uint64_t first_line_ = 0;
};

}  // namespace rwne
