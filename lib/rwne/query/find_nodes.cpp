#include "rwne/query/find_nodes.h"

#include "rwne/query/answerer.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

enum class Likeness { kAsTyped, kWhole, kStart, kWords };

struct FoundNode {
  Likeness likeness;
  std::size_t length;
  std::string_view name;
  NodeId row;

  auto operator<=>(const FoundNode&) const = default;
};

Likeness likeness_of(std::string_view typed, std::string_view id, std::string_view title) {
  if (id == typed || title == typed) return Likeness::kWhole;
  return id.starts_with(typed) || title.starts_with(typed) ? Likeness::kStart : Likeness::kWords;
}

}  // namespace

std::vector<NodeId> find_nodes(const Answerer& answerer, const Titles& titles, std::string_view text,
                               std::size_t most) {
  const Names& names = answerer.vectors().names;
  if (trim(text).empty()) return all_rows(std::min(most, names.size()));
  const Kinds& kinds = answerer.kinds();
  const std::string typed(trim(lowercase_words(text)));
  std::vector<std::string_view> words = split(typed, ' ');
  std::erase(words, "");
  const std::vector<NodeId> named = nodes_called(text, names, kinds);

  std::vector<FoundNode> found;
  for (NodeId row = 0; row < names.size(); ++row) {
    const std::string name = lowercase_words(names[row]);
    const std::string title = lowercase_words(titles.of(names[row]));
    const auto holds = [&](std::string_view word) { return has(name, word) || has(title, word); };
    // Text without letters or digits has no words.
    const bool matches = words.empty() ? has(names[row], text) : std::ranges::all_of(words, holds);
    if (contains(named, row)) {
      found.push_back({Likeness::kAsTyped, 0, names[row], row});
    } else if (matches) {
      const std::string id = lowercase_words(kinds.plain_id(row, names[row]));
      found.push_back({likeness_of(typed, trim(id), trim(title)), id.size() + title.size(), names[row], row});
    }
  }
  std::vector<NodeId> rows(std::min(most, found.size()));
  std::partial_sort(found.begin(), found.begin() + std::ssize(rows), found.end());
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = found[i].row;
  return rows;
}

std::vector<NodeId> find_nodes(const Answerer& answerer, std::string_view text, std::size_t most) {
  return find_nodes(answerer, answerer.titles(), text, most);
}

}  // namespace rwne
