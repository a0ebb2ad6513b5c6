#pragma once

// Letter case, normal forms and words in every script, by ICU. All text is UTF-8.

#include <string>
#include <string_view>
#include <vector>

namespace rwne {

std::string lowercase_letters(std::string_view text);
/// NFKC, which has one spelling for an accented letter, and none that is full-width.
std::string normal_form(std::string_view text);
/// The same without letter case, for comparing what a person typed with what a file holds.
std::string folded(std::string_view text);

/// Folded, with a space in place of all that is no letter or digit.
std::string lowercase_words(std::string_view text);
/// Those words, without lone letters and digits. A dictionary finds them where a language has no spaces.
std::vector<std::string> split_words(std::string_view text);

/// `text` with a space on both sides of each sign of a script whose words run together, such as Chinese or Thai.
std::string with_spaces_between_signs(std::string_view text);

}  // namespace rwne
