#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rwne {

constexpr bool is_blank(char c) { return c == ' ' || c == '\t'; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool has(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

template <typename Range, typename Value>
bool contains(const Range& range, const Value& value) {
  return std::find(std::begin(range), std::end(range), value) != std::end(range);
}
inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return contains(words, word);
}

/// Without the blanks, no-break spaces and byte-order marks at either end.
std::string_view trim(std::string_view text);
/// "node" for "node12".
inline std::string_view without_last_digits(std::string_view text) {
  return text.substr(0, text.find_last_not_of("0123456789") + 1);
}
/// Of ASCII letters alone, for keywords. unicode.h has what users' text needs.
std::string lowercase(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);

/// The whole of `text` as a number, whatever the locale. "nan" and "inf" are numbers; 1e999 gives infinity.
std::optional<double> parse_number(std::string_view text);
std::optional<std::uint64_t> parse_count(std::string_view text);

/// `text` in quotes for a message: shortened, with control characters escaped.
std::string quote(std::string_view text);
/// `text` as a quoted CSV cell.
std::string double_quoted(std::string_view text);
/// Such as "a, b and c", where `last` is "and".
std::string in_words(const std::vector<std::string>& items, std::string_view last);
/// The same, with each item quote()d.
std::string quoted_in_words(std::vector<std::string> items, std::string_view last);
/// Such as "1.5 GB".
std::string format_bytes(double bytes);
/// Levenshtein distance, ignoring ASCII letter case.
std::size_t edit_distance(std::string_view a, std::string_view b);

/// The one of `words` that `typed` is probably a slip for, if any is near enough.
std::optional<std::string> nearest_word(std::string_view typed, const std::vector<std::string>& words);

/// Writes control characters, and spaces if asked, as %XX. A % becomes %25 only before two hexadecimal digits, so
/// most names stay as they are and any URL decoder undoes it.
std::string percent_escape(std::string_view text, bool spaces);
std::string percent_unescape(std::string_view text);

/// The bytes of the UTF-8 character that starts `text`, or 0 if it is invalid or cut short.
std::size_t utf8_length(std::string_view text);
bool is_ascii(std::string_view text);
bool is_utf8(std::string_view text);
void append_utf8(std::string& text, char32_t code_point);

}  // namespace rwne
