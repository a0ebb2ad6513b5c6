#include "rwne/input/formats/json/json_values.h"

#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::string_view kNotJson = "not valid JSON; correct it, or fetch it again if it is cut short";

bool ends_word(char c) { return c == ',' || c == ':' || c == '"' || c == '\n' || is_blank(c) || has("[]{}", {&c, 1}); }

}  // namespace

bool starts_with_remark(std::string_view text) {
  return text.starts_with('#') || text.starts_with("//") || text.starts_with("```");
}

char JsonValues::peek() {
  for (std::string_view piece = text_.peek_bytes(); !piece.empty(); piece = text_.peek_bytes()) {
    const std::size_t at = piece.find_first_not_of(" \t\n");
    text_.skip_bytes(at);
    if (at == std::string_view::npos) continue;
    std::string_view rest = text_.peek_bytes();
    if (!starts_with_remark(rest)) return rest[0];
    text_.next_line(rest);
  }
  return '\0';
}

bool JsonValues::take(char mark) {
  if (peek() != mark) return false;
  text_.skip_bytes(1);
  return true;
}

// A *word* is a number or a constant.
void JsonValues::end_word() {
  constexpr std::size_t kMostDigitsOfInteger = 19;  // The parser would make a float of a longer one.
  const bool is_long_integer =
      word_.size() > kMostDigitsOfInteger && word_.find_first_not_of("-0123456789") == std::string::npos;
  if (word_ == "NaN") word_ = "null";
  value_ += is_long_integer || word_ == "Infinity" || word_ == "-Infinity" ? double_quoted(word_) : word_;
  word_.clear();
}

const std::string& JsonValues::next() {
  peek();
  first_line_ = text_.line_number() + 1;
  value_.clear();
  int depth = 0;
  bool in_string = false;
  bool is_escaped = false;
  bool is_whole = false;
  for (std::string_view piece = text_.peek_bytes(); !piece.empty() && !is_whole; piece = text_.peek_bytes()) {
    std::size_t at = 0;
    for (; at < piece.size() && !is_whole; ++at) {
      const char c = piece[at];
      if (in_string) {
        in_string = is_escaped || c != '"';
        is_escaped = !is_escaped && c == '\\';
      } else if (!ends_word(c)) {
        word_ += c;
        continue;
      } else {
        if (!word_.empty()) end_word();
        in_string = c == '"';
        depth += c == '[' || c == '{' ? 1 : 0;
        depth -= c == ']' || c == '}' ? 1 : 0;
      }
      value_ += c;
      is_whole = depth <= 0 && !in_string;
      if (depth <= limits::kNesting) continue;
      fail_at(text_.name(), first_line_,
              fmt::format("values nest deeper than the limit of {}; flatten them", limits::kNesting));
    }
    text_.skip_bytes(at);
    if (value_.size() + word_.size() <= limits::kJsonGraphBytes) continue;
    fail_at(text_.name(), first_line_,
            fmt::format("one JSON value is larger than the limit of {} MiB; write a record a line, or save it as CSV",
                        limits::kJsonGraphBytes >> 20));
  }
  end_word();
  return value_;
}

void JsonValues::fail_at_byte(std::size_t byte) const {
  const std::string_view before = std::string_view(value_).substr(0, byte - 1);
  fail_at(text_.name(), first_line_ + static_cast<std::uint64_t>(std::count(before.begin(), before.end(), '\n')),
          kNotJson);
}

void JsonValues::fail_here() const { fail_at(text_.name(), text_.line_number() + 1, kNotJson); }

}  // namespace rwne
