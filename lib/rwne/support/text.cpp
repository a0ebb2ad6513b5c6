#include "rwne/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unicode/utf8.h>

#include <array>
#include <cctype>
#include <charconv>
#include <limits>
#include <numeric>

namespace rwne {
namespace {

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

bool starts_with_escape(std::string_view text) {
  const auto is_hex = [](char c) { return std::isxdigit(static_cast<unsigned char>(c)) != 0; };
  return text.size() >= 3 && text[0] == '%' && is_hex(text[1]) && is_hex(text[2]);
}

}  // namespace

std::string_view trim(std::string_view text) {
  const auto is_plain = [](char c) { return static_cast<signed char>(c) > ' '; };
  for (std::size_t before = 0; before != text.size() && !text.empty();) {
    if (is_plain(text.front()) && is_plain(text.back())) break;
    before = text.size();
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    for (const std::string_view padding : {"\u00A0", "\uFEFF"}) {
      if (text.starts_with(padding)) text.remove_prefix(padding.size());
      if (text.ends_with(padding)) text.remove_suffix(padding.size());
    }
  }
  return text;
}

std::string lowercase(std::string_view text) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), lower);
  return result;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos; text.remove_prefix(end + 1)) {
    parts.push_back(text.substr(0, end));
  }
  parts.push_back(text);
  return parts;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  if (text.empty()) return std::nullopt;
  double value = 0;
  const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size()) return std::nullopt;
  if (status != std::errc::result_out_of_range) return value;
  const bool tiny = has(text, "e-") || has(text, "E-") || text.starts_with("0.");
  const double size = tiny ? std::numeric_limits<double>::min() : std::numeric_limits<double>::infinity();
  return text.front() == '-' ? -size : size;
}

std::optional<std::uint64_t> parse_count(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (status != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kShown = 80;
  std::string shown = "'";
  while (!text.empty() && shown.size() < kShown) {
    const std::size_t length = utf8_length(text);
    const auto byte = static_cast<unsigned char>(text[0]);
    shown += length == 0 || byte < ' ' ? fmt::format("\\x{:02x}", byte) : std::string(text.substr(0, length));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return shown + (text.empty() ? "'" : "...'");
}

std::string double_quoted(std::string_view text) { return fmt::format("\"{}\"", fmt::join(split(text, '"'), "\"\"")); }

std::string in_words(const std::vector<std::string>& items, std::string_view last) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (i > 0) text += i + 1 == items.size() ? fmt::format(" {} ", last) : ", ";
    text += items[i];
  }
  return text;
}

std::string quoted_in_words(std::vector<std::string> items, std::string_view last) {
  for (std::string& item : items) item = quote(item);
  return in_words(items, last);
}

std::string format_bytes(double bytes) {
  if (bytes >= 1e12) return fmt::format("{:.1f} TB", bytes / 1e12);
  if (bytes >= 1e9) return fmt::format("{:.1f} GB", bytes / 1e9);
  return bytes >= 1e6 ? fmt::format("{:.0f} MB", bytes / 1e6) : fmt::format("{:.0f} kB", bytes / 1e3);
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(letter) == lower(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::optional<std::string> nearest_word(std::string_view typed, const std::vector<std::string>& words) {
  std::optional<std::string> nearest;
  std::size_t least = 2 + typed.size() / 6;
  for (const std::string& word : words) {
    std::size_t distance = edit_distance(typed.substr(0, 100), word);
    const bool has_letters_swapped =
        distance == 2 && std::is_permutation(typed.begin(), typed.end(), word.begin(), word.end());
    if (has_letters_swapped) distance = 1;
    if (distance >= least) continue;
    least = distance;
    nearest = word;
  }
  return nearest;
}

std::string percent_escape(std::string_view text, bool spaces) {
  std::string escaped;
  std::size_t left_of_line_end = 0;
  for (; !text.empty(); text.remove_prefix(1)) {
    const auto byte = static_cast<unsigned char>(text[0]);
    // Python's splitlines() ends a line at these too.
    if (text.starts_with("\xC2\x85")) left_of_line_end = 2;
    if (text.starts_with("\u2028") || text.starts_with("\u2029")) left_of_line_end = 3;
    const bool is_line_end = left_of_line_end > 0;
    if (is_line_end) --left_of_line_end;
    if (byte < ' ' || is_line_end || (spaces && byte == ' ') || starts_with_escape(text)) {
      escaped += fmt::format("%{:02X}", byte);
    } else {
      escaped += text[0];
    }
  }
  return escaped;
}

std::string percent_unescape(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    auto byte = static_cast<unsigned char>(text[0]);
    const bool escaped = starts_with_escape(text);
    if (escaped) std::from_chars(text.data() + 1, text.data() + 3, byte, 16);
    plain += static_cast<char>(byte);
    text.remove_prefix(escaped ? 3 : 1);
  }
  return plain;
}

std::size_t utf8_length(std::string_view text) {
  std::size_t length = 0;
  UChar32 letter = 0;
  U8_NEXT(text.data(), length, text.size(), letter);
  return letter < 0 ? 0 : length;
}

// Without a branch, so that it is done many bytes at a time.
bool is_ascii(std::string_view text) {
  return static_cast<signed char>(std::accumulate(text.begin(), text.end(), char{0}, std::bit_or<char>())) >= 0;
}

bool is_utf8(std::string_view text) {
  for (std::size_t length = 0; !text.empty(); text.remove_prefix(length)) {
    length = utf8_length(text);
    if (length == 0) return false;
  }
  return true;
}

void append_utf8(std::string& text, char32_t code_point) {
  std::array<char, U8_MAX_LENGTH> bytes{};
  std::size_t length = 0;
  U8_APPEND_UNSAFE(bytes.data(), length, code_point);
  text.append(bytes.data(), length);
}

}  // namespace rwne
