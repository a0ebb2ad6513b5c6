#pragma once

#include <clocale>
#include <string>
#include <string_view>
#include <vector>

namespace rwne {

/// While it lives, the C library takes text for UTF-8 on this thread, whatever the locale of the process.
class Utf8Locale {
 public:
  Utf8Locale();
  ~Utf8Locale();
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;

 private:
  locale_t before_;
};

/// UTF-8 `text` in lower case, in every script, with a space in place of all that is no letter or digit.
std::string lowercase_words(std::string_view text);

/// Its words in lower case, without lone letters and digits. Chinese and Japanese have no spaces, so each two
/// neighbouring characters count as a word.
std::vector<std::string> split_words(std::string_view text);

/// The same for texts that a person would take for one: it leaves out letter case, which accent a letter has,
/// the width of letters, and a full stop at the end.
std::string look_alike_key(std::string_view text);

/// Whether `text` has an accent as a character of its own, as macOS writes them, or a full-width character.
bool has_unusual_form(std::string_view text);

}  // namespace rwne
