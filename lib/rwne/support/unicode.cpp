#include "rwne/support/unicode.h"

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

}  // namespace

Utf8Locale::Utf8Locale() : before_(uselocale(utf8_locale())) {}

Utf8Locale::~Utf8Locale() { uselocale(before_); }

std::string lowercase_words(std::string_view text) {
  const Utf8Locale locale;
  std::string words;
  while (!text.empty()) {
    const std::size_t length = std::max<std::size_t>(utf8_length(text), 1);
    const auto letter = static_cast<std::wint_t>(code_point_of(text.substr(0, length)));
    append_utf8(words, std::iswalnum(letter) != 0 ? static_cast<char32_t>(std::towlower(letter)) : U' ');
    text.remove_prefix(length);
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
    const std::size_t length = std::max<std::size_t>(utf8_length(text), 1);
    char32_t letter = code_point_of(text.substr(0, length));
    text.remove_prefix(length);
    if (letter > 0xFF00 && letter < 0xFF5F) letter -= kFullWidthOffset;
    const bool is_accent = letter >= 0x300 && letter < 0x370;
    const bool is_accented_latin = (letter >= 0xC0 && letter < 0x250) || (letter >= 0x1E00 && letter < 0x1F00);
    if (is_accent && !key.empty() && static_cast<signed char>(key.back()) > 0) {
      key.back() = kAccented;
    } else {
      append_utf8(key, is_accented_latin ? kAccented : static_cast<char32_t>(std::towlower(letter)));
    }
  }
  return key;
}

}  // namespace rwne
