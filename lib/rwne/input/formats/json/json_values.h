#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "rwne/input/containers/text_source.h"
#include "rwne/input/formats/json/json_tree.h"

namespace rwne {

/// Whether `text` starts with a comment or a fence of Markdown. Neither is JSON, but people leave them around it.
bool starts_with_remark(std::string_view text);

/// Reads JSON one value after another, so that a long list, or a value a line, needs memory for only one at a time.
class JsonValues {
 public:
  explicit JsonValues(TextSource& text) : text_(text) {}

  /// The next character that is no blank and in no remark, or '\0' at the end.
  char peek();
  /// Moves past `mark`, if it comes next.
  bool take(char mark);
  /// The next value, within the limits on nesting and size. Python's NaN becomes null, and its Infinity and very long
  /// integers become strings. `copy`, if given, gets its text.
  JsonTree next_tree(std::string* copy = nullptr);
  nlohmann::json next_document();
  /// Throws InputError for a fault at the next character.
  [[noreturn]] void fail_here() const;

 private:
  template <typename Value>
  Value next(std::string* copy);

  TextSource& text_;
};

}  // namespace rwne
