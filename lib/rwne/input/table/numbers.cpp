#include "rwne/input/table/numbers.h"

#include <cmath>

#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr double kFirstInexact = 0x1p53;  // From here on, one double stands for several whole numbers.

// Thousands marks count only where they make proper groups of three.
std::optional<double> parse_with(std::string_view text, char decimal) {
  constexpr std::size_t kLongestNumber = 400;  // A double has up to 309 digits before its point.
  constexpr std::string_view kMinusSign = "\u2212";
  if (const auto plain = parse_number(text); plain && (decimal == '.' || !has(text, "."))) return plain;
  if (text.size() > kLongestNumber) return std::nullopt;
  std::string number(text);
  const char thousands = decimal == '.' ? ',' : '.';
  for (const std::string_view mark : {"\u00A0", "\u202F", "\u2019", " ", "'"}) {
    for (std::size_t at = 0; (at = number.find(mark)) != std::string::npos;)
      number.replace(at, mark.size(), 1, thousands);
  }
  if (number.starts_with(kMinusSign)) number.replace(0, kMinusSign.size(), "-");
  const std::size_t sign = number.starts_with('-') || number.starts_with('+') ? 1 : 0;
  const auto groups = split(std::string_view(number).substr(sign, number.find(decimal) - sign), thousands);
  if (groups.size() > 1) {
    if (groups[0].empty() || groups[0].size() > 3 || groups[0][0] == '0') return std::nullopt;
    for (std::size_t i = 1; i < groups.size(); ++i) {
      if (groups[i].size() != 3 || !parse_count(groups[i])) return std::nullopt;
    }
  }
  if (number.find(thousands, number.find(decimal)) != std::string::npos) return std::nullopt;
  std::erase(number, thousands);
  std::replace(number.begin(), number.end(), decimal, '.');
  return parse_number(number);
}

bool is_year(std::uint64_t number) {
  constexpr std::uint64_t kFirstYear = 1800;
  constexpr std::uint64_t kLastYear = 2100;
  return number >= kFirstYear && number <= kLastYear;
}

// YYYYMMDD
bool is_compact_date(std::uint64_t number) {
  constexpr std::uint64_t kFirstDate = 1900'01'01;
  constexpr std::uint64_t kLastDate = 2100'12'31;
  const std::uint64_t month = number / 100 % 100;
  const std::uint64_t day = number % 100;
  return number >= kFirstDate && number <= kLastDate && month <= 12 && day <= 31;
}

}  // namespace

bool looks_numeric(std::string_view text) { return parse_with(text, '.') || parse_with(text, ','); }

bool looks_like_fraction(std::string_view text) {
  return looks_numeric(text) && text.find_first_of(".,") != std::string_view::npos && !whole_number_in_float(text);
}

bool looks_like_time(std::string_view text) {
  // Unix times from 1979 to 2103. Smaller numbers are more often ids or counts.
  constexpr double kEarliestSeconds = 3e8;
  constexpr double kLatestSeconds = 4.2e9;
  const std::optional<std::uint64_t> whole = parse_count(text);
  if (whole && (is_year(*whole) || is_compact_date(*whole))) return true;
  const double value = parse_number(text).value_or(0);
  for (const double per_second : {1.0, 1e3, 1e6, 1e9}) {
    const bool is_in_range = value >= kEarliestSeconds * per_second && value <= kLatestSeconds * per_second;
    if (is_in_range) return !has(lowercase(text), "e");
  }
  return false;
}

bool looks_like_date(std::string_view text) {
  constexpr std::size_t kPastAnyShape = 12;  // Characters.
  const std::size_t before_time = text.find_first_of(" T");
  std::string shape(text.substr(0, std::min(before_time, kPastAnyShape)));
  std::replace_if(shape.begin(), shape.end(), is_digit, '9');
  return is_one_of(
      shape, {"9999-99-99", "9999/99/99", "99.99.9999", "9.99.9999", "99.9.9999", "9.9.9999", "99/99/9999", "9/99/9999",
              "99/9/9999", "9/9/9999", "99/99/99", "9/99/99", "99/9/99", "9/9/99", "99-99-9999", "99:99", "99:99:99"});
}

std::optional<std::string> whole_number_in_float(std::string_view text) {
  constexpr std::size_t kExactDigits = 15;
  // A decimal column has all its digits, however many.
  const std::string_view whole = text.substr(0, text.find('.'));
  const std::string_view fraction = text.substr(whole.size());
  const bool is_exact = fraction == ".0"
                            ? whole.size() <= kExactDigits
                            : fraction.size() > 2 && fraction.find_first_not_of('0', 1) == std::string_view::npos;
  if (is_exact && !whole.empty() && whole[0] != '0' && std::ranges::all_of(whole, is_digit)) return std::string(whole);
  const bool is_float = !fraction.empty() || has(text, "e+") || text.starts_with("0E-");
  const auto value = is_float ? parse_number(text) : std::nullopt;
  if (!value || std::abs(*value) >= kFirstInexact || std::floor(*value) != *value) return std::nullopt;
  return std::to_string(static_cast<std::int64_t>(*value));
}

void require_all_digits(std::string_view id) {
  constexpr std::size_t kShortest = 5;        // 1E+11
  constexpr std::size_t kDigitsOfPrintf = 6;  // With %g. R writes fewer only where they are exact.
  constexpr double kFirstRoundedBySheets = 1e11;
  if (id.size() < kShortest || !is_digit(id[0]) || (id.size() <= 16 && id.ends_with(".0"))) return;
  const std::size_t plus = id.find('+');
  const bool has_exponent = plus != std::string_view::npos;
  if (!has_exponent && !(id.size() > 16 && (id.ends_with(".0") || id[1] == '.'))) return;
  std::string number(id);
  std::ranges::replace(number, ',', '.');
  const double value = parse_number(number).value_or(0);
  const auto digits = static_cast<std::size_t>(std::ranges::count_if(id.substr(0, plus), is_digit));
  const bool is_rounded = has_exponent && std::pow(10, digits) <= value &&
                          (id[plus - 1] == 'E' || digits >= kDigitsOfPrintf || value >= kFirstRoundedBySheets);
  if (!is_rounded && value < kFirstInexact) return;
  throw ContentError(
      "the id {} has lost its last digits, as it was saved as a number, and several ids may now be one; export the "
      "column again as text",
      quote(id));
}

std::string number_text(double value) {
  if (std::isnan(value)) return "";
  if (std::floor(value) == value && std::abs(value) < kFirstInexact)
    return fmt::format_int(static_cast<std::int64_t>(value)).str();
  return std::abs(value) < kFirstInexact ? fmt::format("{}", value) : fmt::format("{:.16e}", value);
}

std::string float_text(float value) {
  constexpr float kFirstInexactFloat = 0x1p24F;
  if (std::isnan(value) || (std::floor(value) == value && std::abs(value) < kFirstInexactFloat))
    return number_text(value);
  // With seven digits and an exponent, it shows as an id that has lost some.
  return std::abs(value) < kFirstInexactFloat ? fmt::format("{}", value) : fmt::format("{:.6E}", value);
}

bool marks_missing_value(std::string_view text) {
  if (!text.empty() && is_digit(text[0])) return false;  // This is asked of nearly every cell.
  return marks_error(text) ||
         (text.size() <= 4 && is_one_of(text, {"", "NA", "N/A", "n/a", "NaN", "nan", "NaT", "NULL", "null", "None"}));
}

bool marks_error(std::string_view text) {
  return !text.empty() && (text[0] == '#' || text[0] == '<' || text[0] == '\\') &&
         is_one_of(text, {"\\N", "<NA>", "#N/A", "#NV", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"});
}

std::string_view dict_value(std::string_view dict, const std::string& key) {
  for (const char mark : {'\'', '"'}) {
    const std::string opening = fmt::format("{0}{1}{0}:", mark, key);
    const std::size_t at = dict.find(opening);
    if (at == std::string_view::npos) continue;
    std::string_view value = dict.substr(at + opening.size());
    value = trim(value.substr(0, value.find_first_of(",}")));
    if (value.ends_with(')')) value = value.substr(value.find('(') + 1);  // NumPy 2 prints np.float64(2.0).
    while (!value.empty() && has("'\")", value.substr(value.size() - 1))) value.remove_suffix(1);
    while (!value.empty() && has("'\"", value.substr(0, 1))) value.remove_prefix(1);
    return value;
  }
  return {};
}

void WeightParser::learn(std::string_view text) {
  if (decimal_ != '\0' || text.find_first_of(".,") == std::string_view::npos) return;
  const bool point = parse_with(text, '.').has_value();
  if (point == parse_with(text, ',').has_value()) return;
  decimal_ = point ? '.' : ',';
  if (!point && !read_as_point_.empty()) {
    throw ContentError("the number {} has a decimal comma, but {} came before it; set graph.decimal", quote(text),
                       quote(read_as_point_));
  }
}

double WeightParser::parse(std::string_view text) {
  learn(text);
  const std::optional<double> value = parse_with(text, decimal_ == '\0' ? '.' : decimal_);
  if (!value && looks_numeric(text)) {
    throw ContentError("the number {} does not fit the decimal mark '{}'; correct it, or set graph.decimal",
                       quote(text), decimal_);
  }
  if (!value) {
    throw ContentError("the weight {} is not a number; correct it, or set graph.weight or graph.weighted=false",
                       quote(text));
  }
  if (decimal_ == '\0' && has(text, ",")) {
    throw ContentError("the comma in the number {} may mark decimals or thousands; set graph.decimal to , or .",
                       quote(text));
  }
  if (decimal_ == '\0' && has(text, ".")) read_as_point_ = text;
  return *value;
}

}  // namespace rwne
