#include "rwne/input/table/dates.h"

#include <array>
#include <chrono>
#include <cmath>

#include "rwne/support/text.h"

namespace rwne {
namespace {

std::optional<double> start_of_day(std::uint64_t year, std::uint64_t month, std::uint64_t day) {
  if (year > 9999 || month > 12 || day > 31) return std::nullopt;
  const std::chrono::year_month_day date{std::chrono::year(static_cast<int>(year)),
                                         std::chrono::month(static_cast<unsigned>(month)),
                                         std::chrono::day(static_cast<unsigned>(day))};
  if (!date.ok()) return std::nullopt;
  return kSecondsInDay * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

// Takes the leading characters that are among `wanted` off `text`.
std::string_view take_run(std::string_view& text, std::string_view wanted) {
  const std::string_view run = text.substr(0, text.find_first_not_of(wanted));
  text.remove_prefix(run.size());
  return run;
}

constexpr std::string_view kDigits = "0123456789";
constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyz";

std::optional<std::uint64_t> month_named(std::string_view word) {
  constexpr std::array<std::string_view, 12> kMonths{"january",   "february", "march",    "april",
                                                     "may",       "june",     "july",     "august",
                                                     "september", "october",  "november", "december"};
  for (std::size_t month = 0; month < kMonths.size() && word.size() >= 3; ++month) {
    if (kMonths[month].starts_with(word)) return month + 1;
  }
  return std::nullopt;
}

// Takes a day in any order of its three parts off `text`, which is in lower case.
std::optional<double> take_day(std::string_view& text, DateOrder order) {
  constexpr std::uint64_t kFirstShortYearOfLastCentury = 69;  // As POSIX has it.
  const bool has_points = has(text.substr(0, 3), ".");        // Nobody who writes 1.3.2024 means January.
  std::array<std::string_view, 3> parts;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0 && take_run(text, "-/., ").empty()) return std::nullopt;
    parts[i] = take_run(text, !text.empty() && is_digit(text[0]) ? kDigits : kLetters);
  }
  auto [day, month, year] = parts;
  if (day.size() == 4 && is_digit(day[0])) {
    std::swap(day, year);
  } else if (month_named(day) || (order == DateOrder::kMonthFirst && !month_named(month) && !has_points)) {
    std::swap(day, month);
  }
  const auto day_number = parse_count(day);
  const auto month_number = month_named(month) ? month_named(month) : parse_count(month);
  const auto year_number = parse_count(year);
  if (!day_number || !month_number || !year_number || (year.size() != 2 && year.size() != 4)) return std::nullopt;
  const std::uint64_t century = *year_number < kFirstShortYearOfLastCentury ? 2000 : 1900;
  return start_of_day(*year_number + (year.size() == 2 ? century : 0), *month_number, *day_number);
}

std::optional<double> seconds_into_day(std::string_view text) {
  const std::vector<std::string_view> parts = split(take_run(text, "0123456789:."), ':');
  if (parts.size() < 2 || parts.size() > 3) return std::nullopt;
  const std::uint64_t shown_hours = parse_count(parts[0]).value_or(UINT64_MAX);
  const std::uint64_t minutes = parse_count(parts[1]).value_or(UINT64_MAX);
  const double seconds = parts.size() == 3 ? parse_number(parts[2]).value_or(NAN) : 0;
  if (shown_hours > 24 || minutes > 59 || !(seconds < 61)) return std::nullopt;
  std::uint64_t hours = shown_hours;
  if (trim(text).starts_with("am")) hours = shown_hours % 12;
  if (trim(text).starts_with("pm")) hours = shown_hours % 12 + 12;
  return static_cast<double>(3600 * hours + 60 * minutes) + seconds;
}

}  // namespace

std::optional<Date> parse_date(std::string_view text, DateOrder order) {
  constexpr std::size_t kLongestDate = 60;
  if (text.size() > kLongestDate) return std::nullopt;
  const std::string lower = lowercase(text);
  std::string_view rest = lower;
  const std::optional<double> day = take_day(rest, order);
  if (!day) return std::nullopt;
  if (rest.empty()) return Date{*day, false};
  if (take_run(rest, "t ,").empty()) return std::nullopt;
  const std::optional<double> seconds = seconds_into_day(rest);
  if (!seconds) return std::nullopt;
  return Date{*day + *seconds, true};
}

std::optional<Date> date_in_number(std::string_view text) {
  constexpr double kEarliestSeconds = 1e8;  // 1973. Smaller numbers are more often counts.
  constexpr double kLatestSeconds = 1e10;
  if (const auto whole = parse_count(text); whole && text.size() == 8) {
    if (const auto day = start_of_day(*whole / 10'000, *whole / 100 % 100, *whole % 100)) return Date{*day, false};
  }
  const double value = parse_number(text).value_or(0);
  for (const double per_second : {1.0, 1e3, 1e6, 1e9}) {
    const double seconds = value / per_second;
    if (seconds >= kEarliestSeconds && seconds < kLatestSeconds) return Date{seconds, true};
  }
  return std::nullopt;
}

std::optional<std::string> date_text(double moment) {
  constexpr double kFirstMoment = -62'135'596'800;
  constexpr double kLastMoment = 253'402'300'799;
  if (!(moment >= kFirstMoment && moment <= kLastMoment)) return std::nullopt;
  const double days = std::floor(moment / kSecondsInDay);
  const double seconds = moment - days * kSecondsInDay;
  const std::chrono::year_month_day date(std::chrono::sys_days(std::chrono::days(static_cast<int>(days))));
  const std::string day = fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                                      static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  return seconds == 0 ? day : day + ' ' + time_of_day_text(seconds);
}

std::string time_of_day_text(double seconds) {
  const std::int64_t milliseconds = std::min<std::int64_t>(std::llround(1000 * seconds), 86'399'999);
  const std::int64_t whole = milliseconds / 1000;
  const std::string text = fmt::format("{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
  return milliseconds % 1000 == 0 ? text : fmt::format("{}.{:03}", text, milliseconds % 1000);
}

}  // namespace rwne
