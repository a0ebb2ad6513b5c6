#include "rwne/input/table/time_zones.h"

#include <unicode/timezone.h>

#include <map>
#include <memory>
#include <string>

#include "rwne/support/text.h"

namespace rwne {

std::optional<double> offset_of_named_zone(std::string_view name, double local) {
  static const std::map<std::string_view, double> kHoursAhead{
      {"UT", 0},    {"WET", 0},   {"WEST", 1},  {"BST", 1},   {"CET", 1},   {"CEST", 2},  {"EET", 2},  {"EEST", 3},
      {"SAST", 2},  {"MSK", 3},   {"WIB", 7},   {"HKT", 8},   {"SGT", 8},   {"AWST", 8},  {"JST", 9},  {"KST", 9},
      {"AEST", 10}, {"AEDT", 11}, {"NZST", 12}, {"NZDT", 13}, {"BRT", -3},  {"EDT", -4},  {"EST", -5}, {"CDT", -5},
      {"MDT", -6},  {"MST", -7},  {"PDT", -7},  {"PST", -8},  {"AKDT", -8}, {"AKST", -9}, {"HST", -10}};
  if (const auto known = kHoursAhead.find(name); known != kHoursAhead.end()) return 3600 * known->second;
  if (!has(name, "/")) return std::nullopt;
  thread_local std::string last_name;
  thread_local std::unique_ptr<const icu::TimeZone> zone;
  if (name != last_name) {
    last_name = name;
    zone.reset(icu::TimeZone::createTimeZone(icu::UnicodeString::fromUTF8(last_name)));
  }
  std::int32_t usual = 0;
  std::int32_t summer = 0;
  UErrorCode status = U_ZERO_ERROR;
  zone->getOffset(1000 * local, 1, usual, summer, status);
  if (U_FAILURE(status) != 0 || *zone == icu::TimeZone::getUnknown()) return std::nullopt;
  return (usual + summer) / 1000.0;
}

}  // namespace rwne
