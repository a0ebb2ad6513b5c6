#include "rwne/config/value_kind.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "rwne/support/text.h"

namespace rwne::kind {

ValueKind number(double low, double high, Open open) {
  const bool open_low = open == Open::kLow || open == Open::kBoth;
  const bool open_high = open == Open::kHigh || open == Open::kBoth;
  return {fmt::format("a number in {}{:g}, {:g}{}", open_low ? '(' : '[', low, high, open_high ? ')' : ']'),
          {{"type", "number"},
           {open_low ? "exclusiveMinimum" : "minimum", low},
           {open_high ? "exclusiveMaximum" : "maximum", high}},
          [=](const Json& value) {
            if (!value.is_number()) return false;
            const double x = value;
            return (open_low ? x > low : x >= low) && (open_high ? x < high : x <= high);
          }};
}

ValueKind integer(std::int64_t low, std::int64_t high) {
  const auto in_range = number(static_cast<double>(low), static_cast<double>(high)).accepts;
  return {fmt::format("a whole number in [{}, {}]", low, high),
          {{"type", "integer"}, {"minimum", low}, {"maximum", high}},
          [=](const Json& value) { return in_range(value) && std::floor(value.get<double>()) == value.get<double>(); }};
}

ValueKind boolean() {
  return {"true or false", {{"type", "boolean"}}, [](const Json& value) { return value.is_boolean(); }};
}

ValueKind text(const std::string& words) {
  return {words, {{"type", "string"}}, [](const Json& value) {
            return value.is_string() && value.get_ref<const std::string&>().find('\0') == std::string::npos;
          }};
}

ValueKind choice(const std::vector<std::string>& names) {
  return {fmt::format("{}{}", names.size() > 1 ? "one of " : "", fmt::join(names, ", ")),
          {{"enum", names}},
          [=](const Json& value) { return value.is_string() && contains(names, value.get<std::string>()); }};
}

ValueKind list(const ValueKind& item, std::size_t most) {
  return {fmt::format("a list of up to {}, each {}", most, item.words),
          {{"type", "array"}, {"items", item.schema}, {"maxItems", most}},
          [=](const Json& value) {
            return value.is_array() && value.size() <= most && std::all_of(value.begin(), value.end(), item.accepts);
          }};
}

ValueKind either(const ValueKind& a, const ValueKind& b) {
  return {fmt::format("{}, or {}", a.words, b.words),
          {{"anyOf", Json::array({a.schema, b.schema})}},
          [=](const Json& value) { return a.accepts(value) || b.accepts(value); }};
}

}  // namespace rwne::kind
