#include "rwne/input/table/time_spellings.h"

#include <array>

#include "rwne/support/text.h"

namespace rwne {
namespace {

// Whether `text` starts like `pattern`, where 9 stands for any digit.
bool starts_like(std::string_view text, std::string_view pattern) {
  const auto fits = [](char wanted, char given) { return wanted == '9' ? is_digit(given) : wanted == given; };
  return text.size() >= pattern.size() && std::equal(pattern.begin(), pattern.end(), text.begin(), fits);
}

bool is_like(std::string_view text, std::string_view pattern) {
  return text.size() == pattern.size() && starts_like(text, pattern);
}

std::string without_weekday(const std::string& text) {
  const std::array weekdays{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
  const std::string word = text.substr(0, text.find_first_of(" ,."));
  const auto is_it = [&](std::string_view weekday) { return word.size() >= 3 && weekday.starts_with(word); };
  const std::size_t rest = text.find_first_not_of(" ,.", word.size());
  return rest != std::string::npos && std::ranges::any_of(weekdays, is_it) ? text.substr(rest) : text;
}

// 1st becomes 1, and the Chinese and Japanese signs for year, month and day become separators.
std::string without_suffixes(std::string text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> kSuffixes{
      {{"st", ""}, {"nd", ""}, {"rd", ""}, {"th", ""}, {"年", "-"}, {"月", "-"}, {"日", " "}}};
  for (const auto& [suffix, replacement] : kSuffixes) {
    const std::size_t at = text.find(suffix, 1);
    if (at != std::string::npos && is_digit(text[at - 1])) text.replace(at, suffix.size(), replacement);
  }
  return std::string(trim(text));
}

// "mar 01 08:26:00 +0000 2024", as date(1) writes it.
std::string with_year_before_time(const std::string& text) {
  const std::size_t last_word = text.rfind(' ');
  const std::size_t before_time = text.rfind(' ', text.find(':'));
  const bool ends_with_year = last_word != std::string::npos && is_like(text.substr(last_word), " 9999");
  if (!ends_with_year || !has(text, ":") || before_time >= last_word) return text;
  return text.substr(0, before_time) + text.substr(last_word) + text.substr(before_time, last_word - before_time);
}

std::string with_separators(std::string text) {
  if (is_like(text, "9999") && text >= "1000" && text < "2200") return text + "-01-01";
  if (is_like(text, "9999-99") || is_like(text, "9999/99")) return text + "-01";
  if (is_like(text, "99999999999999")) text.insert(8, "t");
  if (starts_like(text, "99/") && text.size() > 11 && text[11] == ':') text[11] = ' ';  // A web server's log.
  if (!starts_like(text, "99999999t999999")) return text;
  return text.insert(13, ":").insert(11, ":").insert(6, "-").insert(4, "-");
}

double offset_from_utc(std::string_view text) {
  const std::size_t sign = text.find_first_of("+-", text.find(':'));
  if (sign == std::string_view::npos) return 0;
  std::string digits(text.substr(sign + 1, 5));
  std::erase(digits, ':');
  if (!starts_like(digits, "99")) return 0;
  const std::uint64_t hours = parse_count(digits.substr(0, 2)).value_or(0);
  const std::uint64_t minutes = 60 * hours + parse_count(digits.substr(2, 2)).value_or(0);
  return (text[sign] == '-' ? -60.0 : 60.0) * static_cast<double>(minutes);
}

}  // namespace

std::optional<double> parse_time(std::string_view cell, DateOrder order) {
  constexpr std::size_t kLongestTime = 80;
  if (cell.size() > kLongestTime) return std::nullopt;
  if (const std::optional<Date> date = parse_date(cell, order)) return date->moment - offset_from_utc(cell);
  if (const std::optional<Date> date = date_in_number(cell)) return date->moment;
  const std::string text = with_separators(with_year_before_time(without_suffixes(without_weekday(lowercase(cell)))));
  const std::optional<Date> date = parse_date(text, order);
  return date ? std::optional(date->moment - offset_from_utc(text)) : std::nullopt;
}

}  // namespace rwne
