#include "rwne/input/guess/other_spellings.h"

#include <unordered_map>

#include "rwne/input/table/numbers.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

// 1017 for "1,017", as a spreadsheet may show it.
std::string without_thousands_marks(const std::string& id) {
  std::string digits;
  for (std::size_t i = 0; i < id.size(); ++i) {
    const bool is_place_of_mark = i > 0 && (id.size() - i) % 4 == 0;
    if (is_place_of_mark ? !has(",.' ", {&id[i], 1}) : !is_digit(id[i])) return id;
    if (!is_place_of_mark) digits += id[i];
  }
  return digits;
}

std::string loose_spelling(std::string_view id) {
  const std::string plain = without_thousands_marks(is_ascii(id) ? lowercase(id) : folded(id));
  const std::string whole = whole_number_in_float(plain).value_or(plain);
  // Between digits, a mark tells 1-12 from 11-2. A long code, such as a UUID, has no such twin.
  constexpr std::size_t kLongCode = 12;
  std::string loose;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    const bool digit_follows = i + 1 < whole.size() && is_digit(whole[i + 1]);
    const bool is_in_number = !loose.empty() && is_digit(loose.back());
    const bool is_mark =
        has(" -_", {&whole[i], 1}) && i > 0 && (whole.size() >= kLongCode || !is_in_number || !digit_follows);
    if (!is_mark && (whole[i] != '0' || is_in_number || !digit_follows || loose.ends_with('.'))) loose += whole[i];
  }
  return loose;
}

}  // namespace

std::vector<OtherSpelling> other_spellings(const std::vector<std::string>& ids, const Graph& graph,
                                           std::optional<KindId> kind) {
  std::unordered_map<std::string, std::string> wanted;
  for (const std::string& id : ids) wanted.emplace(loose_spelling(id), id);
  std::vector<OtherSpelling> found;
  for (NodeId node = 0; node < graph.nodes() && !wanted.empty(); ++node) {
    if (kind && graph.kinds.kind_of(node) != kind) continue;
    const std::string_view id = graph.kinds.plain_id(node, graph.names[node]);
    const auto same = wanted.find(loose_spelling(id));
    if (same == wanted.end() || same->second == id) continue;
    found.push_back({same->second, std::string(id)});
    wanted.erase(same);
  }
  return found;
}

void require_known_spelling(const std::string& file, const Graph& known, const Addition& addition, Reading& reading) {
  const Graph& rows = addition.rows;
  const std::vector<NodeId> nodes = known_nodes(known, addition);
  for (std::size_t side = 0; side < std::max<std::size_t>(rows.kinds.count(), 1); ++side) {
    std::vector<std::string> unknown;
    std::size_t all = 0;
    for (NodeId node = 0; node < rows.nodes(); ++node) {
      if (rows.kinds.kind_of(node) != side) continue;
      ++all;
      if (nodes[node] == kNoNode) unknown.emplace_back(rows.kinds.plain_id(node, rows.names[node]));
    }
    const auto respelt = other_spellings(unknown, known, addition.kinds.empty() ? 0 : addition.kinds[side]);
    if (respelt.empty()) continue;
    const std::string doubt = fmt::format("{} of its {} ids are known ones in another spelling, such as {} for {}",
                                          respelt.size(), all, quote(respelt[0].given), quote(respelt[0].known));
    // Ids that are new in any spelling say little either way.
    if (respelt.size() > all - unknown.size() && 4 * respelt.size() >= all)
      fail_at(file, 0, doubt + "; write them as the run has them, or they would be new nodes");
    reading.warn("{}: {}; they are new nodes", file, doubt);
  }
}

}  // namespace rwne
