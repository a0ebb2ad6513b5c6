#include "rwne/support/unicode.h"

#include <algorithm>
#include <cwchar>
#include <cwctype>

#include "rwne/support/text.h"

namespace rwne {
namespace {

// Null on a system that lacks it, and uselocale() then changes nothing.
locale_t utf8_locale() {
  static const locale_t kLocale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  return kLocale;
}

char32_t code_point_of(std::string_view character) {
  const auto lead = static_cast<unsigned char>(character[0]);
  char32_t code_point = character.size() == 1 ? lead : lead & (0x7F >> character.size());
  for (const char c : character.substr(1)) code_point = code_point << 6 | (c & 0x3F);
  return code_point;
}

bool is_accent(char32_t letter) { return letter >= 0x300 && letter < 0x370; }

bool is_full_width(char32_t letter) { return letter > 0xFF00 && letter < 0xFF5F; }

bool is_written_without_spaces(char32_t letter) {
  return (letter >= 0x3040 && letter < 0x3100) || (letter >= 0x3400 && letter < 0xA000);
}

// The first character of `text`, which then starts at the second.
char32_t take_character(std::string_view& text) {
  const std::size_t length = std::max<std::size_t>(utf8_length(text), 1);
  const char32_t letter = code_point_of(text.substr(0, length));
  text.remove_prefix(length);
  return letter;
}

}  // namespace

Utf8Locale::Utf8Locale() : before_(uselocale(utf8_locale())) {}

Utf8Locale::~Utf8Locale() { uselocale(before_); }

std::string lowercase_words(std::string_view text) {
  const Utf8Locale locale;
  std::string words;
  while (!text.empty()) {
    const auto letter = static_cast<std::wint_t>(take_character(text));
    append_utf8(words, std::iswalnum(letter) != 0 ? static_cast<char32_t>(std::towlower(letter)) : U' ');
  }
  return words;
}

std::vector<std::string> split_words(std::string_view text) {
  const std::string lower = lowercase_words(text) + ' ';
  std::vector<std::string> words;
  std::string word;
  char32_t before = 0;
  for (std::string_view rest = lower; !rest.empty();) {
    const char32_t letter = take_character(rest);
    if (letter == U' ' || is_written_without_spaces(letter)) {
      if (word.size() > 1) words.push_back(word);
      word.clear();
    } else {
      append_utf8(word, letter);
    }
    if (is_written_without_spaces(before) && is_written_without_spaces(letter)) {
      append_utf8(words.emplace_back(), before);
      append_utf8(words.back(), letter);
    }
    before = letter;
  }
  return words;
}

std::string look_alike_key(std::string_view text) {
  constexpr char32_t kFullWidthOffset = 0xFEE0;
  constexpr char kAccented = '\1';
  const Utf8Locale locale;
  std::string key;
  if (text.ends_with('.')) text.remove_suffix(1);
  while (!text.empty()) {
    char32_t letter = take_character(text);
    if (is_full_width(letter)) letter -= kFullWidthOffset;
    const bool is_accented_latin = (letter >= 0xC0 && letter < 0x250) || (letter >= 0x1E00 && letter < 0x1F00);
    if (is_accent(letter) && !key.empty() && static_cast<signed char>(key.back()) > 0) {
      key.back() = kAccented;
    } else {
      append_utf8(key, is_accented_latin ? kAccented : static_cast<char32_t>(std::towlower(letter)));
    }
  }
  return key;
}

bool has_unusual_form(std::string_view text) {
  // Every name of a graph comes here, and nearly all lack the first bytes of these characters.
  const auto may_start_one = [](char c) { return c == '\xCC' || c == '\xCD' || c == '\xEF'; };
  if (std::none_of(text.begin(), text.end(), may_start_one)) return false;
  while (!text.empty()) {
    const char32_t letter = take_character(text);
    if (is_accent(letter) || is_full_width(letter)) return true;
  }
  return false;
}

}  // namespace rwne
