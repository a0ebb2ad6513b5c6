#include "rwne/support/unicode.h"

#include <unicode/brkiter.h>
#include <unicode/casemap.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>

#include <array>
#include <memory>

#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

void require_success(UErrorCode status) {
  if (U_FAILURE(status) != 0)
    throw Error("the Unicode library failed with {}; check its installation", u_errorName(status));
}

icu::StringPiece piece_of(std::string_view text) { return {text.data(), static_cast<std::int32_t>(text.size())}; }

std::string normalised(std::string_view text, const icu::Normalizer2* (*form)(UErrorCode&)) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* normalizer = form(status);
  require_success(status);
  std::string normal;
  icu::StringByteSink sink(&normal);
  normalizer->normalizeUTF8(0, piece_of(text), sink, nullptr, status);
  require_success(status);
  return normal;
}

}  // namespace

std::string lowercase_letters(std::string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  std::string lower;
  icu::StringByteSink sink(&lower);
  icu::CaseMap::utf8ToLower("", 0, piece_of(text), sink, nullptr, status);
  require_success(status);
  return lower;
}

std::string normal_form(std::string_view text) { return normalised(text, icu::Normalizer2::getNFKCInstance); }

std::string folded(std::string_view text) { return normalised(text, icu::Normalizer2::getNFKCCasefoldInstance); }

// Signs go first, as folding would make letters of some, such as the trade mark.
std::string lowercase_words(std::string_view text) {
  std::string words;
  for (std::size_t at = 0; at < text.size();) {
    UChar32 letter = 0;
    U8_NEXT_OR_FFFD(text.data(), at, text.size(), letter);
    const bool is_of_word = (U_GET_GC_MASK(letter) & (U_GC_L_MASK | U_GC_M_MASK | U_GC_ND_MASK | U_GC_NL_MASK)) != 0;
    append_utf8(words, is_of_word ? static_cast<char32_t>(u_tolower(letter)) : U' ');
  }
  return folded(words);
}

std::string with_spaces_between_signs(std::string_view text) {
  if (is_ascii(text)) return std::string(text);
  constexpr std::array kUnspaced{
      U_LB_IDEOGRAPHIC, U_LB_COMPLEX_CONTEXT, U_LB_CONDITIONAL_JAPANESE_STARTER, U_LB_NONSTARTER, U_LB_H2, U_LB_H3};
  std::string spaced;
  for (std::size_t at = 0; at < text.size();) {
    UChar32 letter = 0;
    U8_NEXT_OR_FFFD(text.data(), at, text.size(), letter);
    const bool stands_alone = contains(kUnspaced, u_getIntPropertyValue(letter, UCHAR_LINE_BREAK));
    if (stands_alone) spaced += ' ';
    append_utf8(spaced, static_cast<char32_t>(letter));
    if (stands_alone) spaced += ' ';
  }
  return spaced;
}

std::vector<std::string> split_words(std::string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  thread_local const std::unique_ptr<icu::BreakIterator> kBreaks(
      icu::BreakIterator::createWordInstance(icu::Locale::getRoot(), status));
  const std::string lower = lowercase_words(text);
  const icu::LocalUTextPointer whole(utext_openUTF8(nullptr, lower.data(), std::ssize(lower), &status));
  require_success(status);
  kBreaks->setText(whole.getAlias(), status);
  std::vector<std::string> words;
  for (int begin = 0, end = 0; (end = kBreaks->next()) != icu::BreakIterator::DONE; begin = end) {
    if (end - begin > 1 && lower[begin] != ' ') words.push_back(lower.substr(begin, end - begin));
  }
  return words;
}

}  // namespace rwne
