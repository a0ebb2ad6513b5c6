#pragma once

#include <functional>
#include <string>
#include <vector>

#include "rwne/support/json_text.h"

namespace rwne {

/// The values that an option takes, said three ways that cannot drift apart.
struct ValueKind {
  std::string words;
  Json schema;
  std::function<bool(const Json&)> accepts;
  /// For a value with parts: what is wrong with one that is not accepted.
  std::function<std::string(const Json&)> fault_of{};
};

namespace kind {

enum class Open { kNeither, kLow, kHigh, kBoth };  // Which ends of a range are left out.

ValueKind number(double low, double high, Open open = Open::kNeither);
ValueKind integer(std::int64_t low, std::int64_t high);
ValueKind boolean();
ValueKind text(const std::string& words);
ValueKind choice(const std::vector<std::string>& names);
ValueKind list(const ValueKind& item, std::size_t most);
ValueKind either(const ValueKind& a, const ValueKind& b);

}  // namespace kind
}  // namespace rwne
