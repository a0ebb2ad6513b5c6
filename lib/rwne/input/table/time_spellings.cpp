#include "rwne/input/table/time_spellings.h"

#define ONLY_C_LOCALE 1  // English names in any letter case, whatever the locale.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"  // In %S, which is not used.
#endif
#include <date/date.h>
#pragma GCC diagnostic pop

#include <boost/interprocess/streams/bufferstream.hpp>
#include <cmath>

#include "rwne/input/table/numbers.h"
#include "rwne/input/table/time_zones.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

// In a format, a space stands for any blanks, or for none.
constexpr std::array kYearFirstDays{"%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d",       "%Y. %m. %d.",   "%Y-%b-%d",
                                    "%Y/%b/%d", "%Y %b %d", "%Y年 %m月 %d日", "%Y년 %m월 %d일"};
constexpr std::array kDaysWithWords{
    "%d %b %Y",    "%d %b, %Y",    "%d %b. %Y",   "%d. %b %Y",  "%d-%b-%Y",   "%d/%b/%Y",   "%b %d, %Y",
    "%b %d %Y",    "%b. %d, %Y",   "%b-%d-%Y",    "%b/%d/%Y",   "%d.%b.%Y",   "%d Sept %Y", "%d-Sept-%Y",
    "Sept %d, %Y", "Sept. %d, %Y", "%dst %b %Y",  "%dnd %b %Y", "%drd %b %Y", "%dth %b %Y", "%b %dst, %Y",
    "%b %dnd, %Y", "%b %drd, %Y",  "%b %dth, %Y", "%b %dst %Y", "%b %dnd %Y", "%b %drd %Y", "%b %dth %Y"};
constexpr std::string_view kDigits = "0123456789";

// The seconds are read apart, as minutes: where %S finds no number, the library goes on with an undefined one.
struct ClockFormat {
  const char* minutes;
  const char* seconds;
};
constexpr ClockFormat kClocks[]{
    {"%H:%M", ":%M"}, {"%H.%M", ".%M"}, {"%H-%M", "-%M"}, {"%H時%M分", "%M秒"}, {"%H时%M分", "%M秒"}};

struct DayFormat {
  std::string text;
  std::optional<DateOrder> order{};  // The only one that it is tried in.
  bool is_dependent = false;         // Whether the same text may be another day in another order.

  bool fits(DateOrder wanted) const { return order.value_or(wanted) == wanted; }
};

std::vector<DayFormat> list_day_formats() {
  std::vector<DayFormat> formats;
  formats.reserve(100);
  for (const char* format : kYearFirstDays) formats.push_back({format});
  const auto add_with_both_years = [&](DayFormat format) {
    formats.push_back(format);
    format.text.back() = 'y';
    formats.push_back(format);
  };
  for (const char* mark : {"/", "-"}) {
    add_with_both_years({fmt::format("%d{0}%m{0}%Y", mark), DateOrder::kDayFirst, true});
    add_with_both_years({fmt::format("%m{0}%d{0}%Y", mark), DateOrder::kMonthFirst, true});
  }
  for (const char* format : {"%y-%m-%d", "%y/%m/%d", "%y.%m.%d"})
    formats.push_back({format, DateOrder::kYearFirst, true});
  formats.push_back({"%d. %m. %Y"});  // Nobody who writes 1.3.2024 means January.
  for (const DateOrder order : {DateOrder::kDayFirst, DateOrder::kMonthFirst})
    formats.push_back({"%d. %m. %y", order, true});
  for (const char* format : kDaysWithWords) add_with_both_years({format});
  // The year follows the clock, as in date(1). The others are whole months.
  for (const char* format : {"%b %d", "%Y%m%d", "%Y-%m", "%Y/%m", "%b %Y"}) formats.push_back({format});
  return formats;
}

// What a format has read. The parts that it does not name are not ok().
struct TimeFields {
  date::fields<std::chrono::seconds> parts{};

  double clock() const { return static_cast<double>(parts.tod.to_duration().count()); }
};

// What is left of a text. Each take() moves on only if it succeeds.
class TimeText {
 public:
  explicit TimeText(std::string_view text) : rest_(text) {}

  std::string_view rest() const { return rest_; }

  std::optional<TimeFields> take_format(const char* format) {
    thread_local boost::interprocess::ibufferstream stream;
    stream.buffer(rest_.data(), rest_.size());
    stream.clear();
    TimeFields fields;
    fields.parts.has_tod = true;
    if (date::from_stream(stream, format, fields.parts, static_cast<std::string*>(nullptr)).fail()) return std::nullopt;
    const auto left = static_cast<std::size_t>(std::max<std::streamsize>(stream.rdbuf()->in_avail(), 0));
    const std::size_t end = rest_.size() - left;
    const bool stops_in_number = left > 0 && end > 0 && is_digit(rest_[end]) && is_digit(rest_[end - 1]);
    if (stops_in_number) return std::nullopt;
    rest_.remove_prefix(end);
    return fields;
  }

  // `words` are in lower case, and match in any.
  bool take_one_of(std::initializer_list<std::string_view> words) {
    const auto is_next = [&](std::string_view word) {
      const auto is_same = [](char own, char given) {
        return own == given || own == std::tolower(static_cast<unsigned char>(given));
      };
      return std::ranges::equal(word, rest_.substr(0, word.size()), is_same);
    };
    const auto* const word = std::ranges::find_if(words, is_next);
    if (word != words.end()) rest_.remove_prefix(word->size());
    return word != words.end();
  }

  void skip_blanks() {
    while (!rest_.empty() && take_one_of({" ", "\u00A0", "\u202F"})) {
    }
  }

  std::string_view take_until(std::size_t end) {
    const std::string_view taken = rest_.substr(0, end);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::size_t digits_ahead() const { return std::min(rest_.find_first_not_of(kDigits), rest_.size()); }

 private:
  std::string_view rest_;
};

double moment_of(date::year_month_day day) {
  return kSecondsInDay * static_cast<double>(date::sys_days(day).time_since_epoch().count());
}

// The first and last days of databases and spreadsheets, and those that people type for "never".
bool is_placeholder_day(date::year_month_day day) {
  using namespace date::literals;  // NOLINT(google-build-using-namespace)
  constexpr std::array kDays{1753_y / 1 / 1, 1899_y / 12 / 30, 1899_y / 12 / 31, 1900_y / 1 / 1, 2099_y / 12 / 31,
                             2100_y / 1 / 1, 2100_y / 12 / 31, 2199_y / 12 / 31, 2200_y / 1 / 1, 2262_y / 4 / 11};
  return day.year() <= 1_y || day.year() >= 2999_y || contains(kDays, day);
}

// With any seconds. NaN if they are out of range.
std::optional<double> take_hours_and_minutes(TimeText& text) {
  constexpr ClockFormat kRunTogether{"%H%M", "%M"};
  const std::size_t digits = text.digits_ahead();
  const ClockFormat* format = &kRunTogether;
  std::optional<TimeFields> read;
  if (digits == 4 || digits == 6) read = TimeText(text.take_until(4)).take_format(format->minutes);
  for (std::size_t i = 0; !read && i < std::size(kClocks); ++i)
    read = text.take_format((format = &kClocks[i])->minutes);
  if (!read) return std::nullopt;
  const std::optional<TimeFields> seconds = text.rest().empty() ? std::nullopt : text.take_format(format->seconds);
  const double whole = seconds ? seconds->clock() / 60 : 0;
  const bool needs_seconds = format->minutes[2] == '-';  // Otherwise it may be an hour and an offset.
  if (read->parts.tod.minutes().count() > 59 || whole > 60 || (needs_seconds && !seconds)) return NAN;
  if (!seconds || !text.take_one_of({".", ",", ":"})) return read->clock() + whole;
  const std::string_view fraction = text.take_until(text.digits_ahead());
  return read->clock() + whole + parse_number(fraction).value_or(NAN) / std::pow(10, fraction.size());
}

// Seconds into the day.
std::optional<double> take_clock(TimeText& text) {
  constexpr double kNoon = kSecondsInDay / 2;
  std::optional<double> read = take_hours_and_minutes(text);
  if (const auto hours = read ? std::nullopt : text.take_format("%H")) read = hours->clock();
  if (!read || !(*read <= kSecondsInDay + 1)) return std::nullopt;
  const double seconds = *read;
  text.skip_blanks();
  if (text.rest().empty() || text.rest()[0] == '+' || text.rest()[0] == '-' || text.rest().size() == 1) return seconds;
  TimeText after = text;
  const bool is_morning = after.take_one_of({"am", "a.m.", "a. m.", "a.m"});
  const bool is_afternoon = !is_morning && after.take_one_of({"pm", "p.m.", "p. m.", "p.m"});
  const bool starts_zone = !after.rest().empty() && std::isalpha(static_cast<unsigned char>(after.rest()[0])) != 0;
  if ((!is_morning && !is_afternoon) || starts_zone) return seconds;
  text = after;
  if (is_morning && seconds >= kNoon + 3600) return std::nullopt;
  return std::fmod(seconds, kNoon) + (is_afternoon ? kNoon : 0);
}

// Seconds ahead of UTC. `local` is the moment that the clock showed.
std::optional<double> offset_of_zone(std::string_view zone, double local) {
  constexpr double kLargest = 18 * 3600;
  if (zone.empty()) return 0;
  TimeText text(zone);
  if (text.take_one_of({"gmt", "utc", "z"}) && (text.rest().empty() || text.rest()[0] == '[')) return 0;
  text.skip_blanks();
  const double sign = text.rest().starts_with('-') ? -1 : 1;
  if (!text.take_one_of({"+", "-"})) return offset_of_named_zone(zone, local);
  // As a clock, since the library's %z overflows where it finds no number.
  std::optional<TimeFields> read = text.take_format(text.digits_ahead() == 4 ? "%H%M" : "%H:%M");
  if (!read) read = text.take_format("%H");
  text.skip_blanks();
  // A name after the offset says the same again: "+0100 CET", "+01:00[Europe/Paris]", "GMT+0100 (Central ...)".
  const std::string_view name = text.rest();
  const bool is_name = name.ends_with(')') || name.ends_with(']') ||
                       (name.size() > 2 && (zone.starts_with(name) ||
                                            std::ranges::all_of(name, [](char c) { return c >= 'A' && c <= 'Z'; })));
  if (!read || read->clock() > kLargest || read->parts.tod.minutes().count() > 59 || !(name.empty() || is_name))
    return std::nullopt;
  return sign * read->clock();
}

// "+0000 2024" or "2024 +0000": takes the year, and leaves the zone.
date::year take_late_year(std::string_view& rest) {
  const bool is_first = !rest.empty() && is_digit(rest[0]);
  const std::string_view digits = is_first ? rest.substr(0, rest.find(' ')) : rest.substr(rest.rfind(' ') + 1);
  rest = trim(rest.substr(is_first ? digits.size() : 0, rest.size() - digits.size()));
  return digits.size() == 4 && parse_count(digits) ? date::year(static_cast<int>(parse_count(digits).value_or(0)))
                                                   : date::nanyear;
}

std::optional<Date> read_with(const DayFormat& format, TimeText text) {
  const std::string_view whole = text.rest();
  const bool lacks_separators = format.text == "%Y%m%d";
  if (lacks_separators && (text.digits_ahead() != 8 || whole.size() == 8)) return std::nullopt;
  const std::optional<TimeFields> read = text.take_format(format.text.c_str());
  if (!read) return std::nullopt;
  const date::year_month_day parts = read->parts.ymd;
  date::year year = parts.year();
  // The library takes 24 for the year 24, and 3 for the year 2003.
  const bool is_short = has(format.text, "%y");
  if (year.ok() && (is_short || year < date::year(1000))) {
    const std::string digits = fmt::format("{:04}", static_cast<int>(year)).substr(is_short ? 2 : 0);
    const std::string_view day = whole.substr(0, whole.size() - text.rest().size());
    const bool is_first = format.text[1] == 'Y' || format.text[1] == 'y';
    if (digits !=
        (is_first ? day.substr(0, day.find_first_not_of(kDigits)) : day.substr(without_last_digits(day).size())))
      return std::nullopt;
  }
  const date::month month = has(format.text, "Sept") ? date::September : parts.month();
  if (!has(format.text, "%d")) {
    const date::year_month named = year / month;
    if (!text.rest().empty() || !named.ok()) return std::nullopt;
    return Date{moment_of(named / 1), moment_of((named + date::months(1)) / 1) - moment_of(named / 1)};
  }
  const bool has_clock = !text.rest().empty();
  if (is_short && text.rest().starts_with(':')) return std::nullopt;  // "Mar 01 08:10:00" has no year.
  if (has_clock) text.take_one_of({"t", " at", ",", "-", ":", "_"});
  text.skip_blanks();
  const std::optional<double> clock = has_clock ? take_clock(text) : 0;
  if (!clock) return std::nullopt;
  text.skip_blanks();
  std::string_view zone = text.rest();
  if (!year.ok()) year = take_late_year(zone);
  const date::year_month_day day = year / month / parts.day();
  if (!day.ok()) return std::nullopt;
  const double local = moment_of(day) + *clock;
  const std::optional<double> offset = offset_of_zone(zone, local);
  if (!offset) return std::nullopt;
  return Date{local - *offset, has_clock ? 0 : kSecondsInDay, is_placeholder_day(day), format.is_dependent};
}

// 2024, 20240301, and on to the hour, the minute, the second and its fraction.
std::optional<Date> date_in_digits(std::string_view digits, int century = 0) {
  constexpr std::size_t kDayDigits = 8;
  constexpr std::size_t kSecondDigits = 14;
  const std::string text = fmt::format("{}{}", century == 0 ? "" : std::to_string(century), digits);
  const std::size_t size = text.size();
  const date::year year(static_cast<int>(parse_count(text.substr(0, 4)).value_or(0)));
  if (size == 4) {
    const double start = moment_of(year / 1 / 1);
    if (year >= date::year(9999)) return Date{start, 0, true};
    if (year < date::year(1000) || year >= date::year(2200)) return std::nullopt;
    return Date{start, moment_of((year + date::years(1)) / 1 / 1) - start};
  }
  // Unix times start with 10 to 18, and hours were rarely kept before 1970.
  const bool is_usual_year = year >= date::year(size == kDayDigits ? 1500 : 1970) && year < date::year(2200);
  const bool may_be_placeholder = text.starts_with("00010101") || text.starts_with("99991231") || text == "29991231";
  if (size < kDayDigits || (size < kSecondDigits && size % 2 == 1) || !(is_usual_year || may_be_placeholder))
    return std::nullopt;
  std::string clock = text.substr(kDayDigits, kSecondDigits - kDayDigits);
  clock.resize(kSecondDigits - kDayDigits, '0');
  if (clock.substr(0, 2) > "23" || clock[2] > '5' || clock[4] > '5') return std::nullopt;
  const std::string spelled =
      fmt::format("{}T{}.{}0", text.substr(0, kDayDigits), clock, text.substr(std::min(size, kSecondDigits)));
  std::optional<Date> date = read_with({"%Y%m%d"}, TimeText(spelled));
  if (date && size == kDayDigits) date->seconds = kSecondsInDay;
  return date;
}

std::optional<Date> date_in_number(std::string_view text, double value) {
  constexpr double kEarliestSeconds = 1e8;  // 1973. Smaller numbers are more often counts.
  constexpr double kLatestSeconds = 1e10;
  constexpr std::array kPlaceholders{-62'135'596'800.0, 253'402'214'400.0, 253'402'300'799.0};  // Years 1 and 9999.
  if (text.ends_with("infinity") || contains(kPlaceholders, value) || contains(kPlaceholders, std::floor(value / 1e3)))
    return Date{value, 0, true};
  const std::string digits = whole_number_in_float(text).value_or(std::string(text));
  if (std::ranges::all_of(digits, is_digit)) {
    if (const std::optional<Date> date = date_in_digits(digits)) return date;
    // As Unix times, these would be after 2033 or before 1983, so they are more likely dates with a short year.
    const bool is_odd_time = (digits.size() == 10 && digits[0] >= '2') || (digits.size() == 12 && digits[0] <= '3');
    if (is_odd_time && date_in_digits(digits, 20)) return std::nullopt;
  }
  for (const double per_second : {1.0, 1e3, 1e6, 1e9}) {
    const double seconds = value / per_second;
    if (seconds >= kEarliestSeconds && seconds < kLatestSeconds) return Date{seconds};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Date> parse_time(std::string_view text, DateOrder order) {
  constexpr std::size_t kLongestTime = 120;
  static const std::vector<DayFormat> kFormats = list_day_formats();
  thread_local std::array<std::size_t, 4> last_fitting{};  // For each order. A column mostly keeps to one format.
  if (text.empty() || text.size() > kLongestTime) return std::nullopt;
  const auto is_of_zero_date = [](char c) { return c == '0' || has("-/.: TZ+", {&c, 1}); };
  if (text[0] == '0' && std::ranges::all_of(text, is_of_zero_date)) return Date{-HUGE_VAL, 0, true};
  if (const std::optional<double> number = parse_number(text)) return date_in_number(text, *number);
  if (std::ranges::none_of(text, is_digit)) return std::nullopt;
  TimeText rest(text);
  if (!is_digit(text[0]) && rest.take_format("%a")) rest.take_one_of({",", "."});
  rest.skip_blanks();
  std::size_t& first = last_fitting[static_cast<std::size_t>(order)];
  for (std::size_t tried = 0; tried < kFormats.size(); ++tried) {
    const std::size_t place = (first + tried) % kFormats.size();
    const std::optional<Date> date = kFormats[place].fits(order) ? read_with(kFormats[place], rest) : std::nullopt;
    if (!date) continue;
    first = place;
    return date;
  }
  return std::nullopt;
}

}  // namespace rwne
