#include "rwne/input/table/dates.h"

#include <fmt/format.h>

#include <chrono>
#include <cmath>

namespace rwne {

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
