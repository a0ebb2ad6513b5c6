#include "rwne/graph/near_names.h"

#include <fmt/ranges.h>

#include <numeric>
#include <set>

#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

constexpr std::size_t kShownNames = 3;
constexpr std::size_t kComparedBytes = 48;

// The text in other letter cases, and with one byte left out, swapped, replaced or added.
std::vector<std::string> slips_of(const std::string& text, const std::set<char>& alphabet) {
  std::string upper = text;
  for (char& c : upper) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  std::vector<std::string> slips{text, lowercase(text), upper, upper.substr(0, 1) + lowercase(text).erase(0, 1)};
  for (std::size_t at = 0; at <= text.size() && text.size() <= kComparedBytes; ++at) {
    slips.push_back(std::string(text).erase(at, 1));
    if (at + 1 < text.size()) slips.push_back(std::string(text).replace(at, 2, {text[at + 1], text[at]}));
    for (const char c : alphabet) {
      for (const std::size_t replaced : {0, 1}) slips.push_back(std::string(text).replace(at, replaced, 1, c));
    }
  }
  return slips;
}

// All names if they are few. Otherwise those that a slip would explain, with or without a kind before it.
std::vector<NodeId> names_to_compare(std::string_view name, const Names& names) {
  constexpr std::size_t kMostCompared = 16'384;
  constexpr std::size_t kSampled = 256;
  constexpr std::size_t kMostPrefixes = 5;
  std::vector<NodeId> ids(names.size() <= kMostCompared ? names.size() : 0);
  std::iota(ids.begin(), ids.end(), 0);
  if (names.size() <= kMostCompared) return ids;
  std::set<char> alphabet;
  std::set<std::string> prefixes{""};
  for (std::size_t i = 0; i < kSampled; ++i) {
    const std::string_view other = names[i * names.size() / kSampled];
    alphabet.insert(other.begin(), other.end());
    if (prefixes.size() < kMostPrefixes) prefixes.emplace(other.substr(0, other.find(':') + 1));
  }
  std::set<NodeId> found;
  for (const std::string& slip : slips_of(std::string(name), alphabet)) {
    for (const std::string& prefix : prefixes) {
      if (const std::optional<NodeId> id = names.find(prefix + slip)) found.insert(*id);
    }
  }
  return {found.begin(), found.end()};
}

}  // namespace

std::string why_unknown(std::string_view name, const Names& names) {
  const std::string typed = folded(name.substr(0, kComparedBytes));
  const std::string after_kind = ":" + std::string(name);
  std::vector<std::pair<std::size_t, NodeId>> nearest;
  for (const NodeId id : names_to_compare(name, names)) {
    std::size_t distance = 2 * edit_distance(typed, names[id].substr(0, kComparedBytes));
    if (names[id].ends_with(after_kind)) distance = 0;  // It lacks its side.
    if (typed.size() > 2 && has(folded(names[id]), typed)) distance = std::min<std::size_t>(distance, 3);
    nearest.insert(std::upper_bound(nearest.begin(), nearest.end(), std::pair(distance, id)), {distance, id});
    if (nearest.size() > kShownNames) nearest.pop_back();
  }
  std::vector<std::string> shown(nearest.empty() ? std::min(kShownNames, names.size()) : nearest.size());
  for (std::size_t i = 0; i < shown.size(); ++i) shown[i] = quote(names[nearest.empty() ? i : nearest[i].second]);
  return fmt::format("no node is named {}; the {} names are {}", quote(name), nearest.empty() ? "first" : "nearest",
                     fmt::join(shown, ", "));
}

}  // namespace rwne
