#include "rwne/input/table/edge_header.h"

#include <array>

#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

using WordPair = std::pair<std::string_view, std::string_view>;

// In order of preference: a table with "source" and "target" may also have times under "start" and "end".
constexpr std::array<WordPair, 29> kEndWords{{
    {"source", "target"},
    {"src", "dst"},
    {"from", "to"},
    {"source", "destination"},
    {"source", "dest"},
    {"src", "dest"},
    {"src", "tgt"},
    {"src", "trg"},
    {"src", "target"},
    {"source", "sink"},
    {"origin", "destination"},
    {"origin", "dest"},
    {"sender", "receiver"},
    {"sender", "recipient"},
    {"head", "tail"},
    {"subject", "object"},
    {"parent", "child"},
    {"citing", "cited"},
    {"follower", "followee"},
    {"follower", "followed"},
    {"ego", "alter"},
    {"user", "item"},
    {"user", "friend"},
    {"node", "neighbor"},
    {"node", "neighbour"},
    {"quelle", "ziel"},
    {"von", "nach"},
    {"origen", "destino"},
    {"start", "end"},
}};

bool is_node_noun(std::string_view word) {
  return is_one_of(word, {"node",   "vertex", "id",     "name",    "protein",   "gene",       "user",    "item",
                          "author", "person", "entity", "actor",   "character", "interactor", "drug",    "word",
                          "paper",  "page",   "city",   "airport", "station",   "country",    "account", "hero",
                          "player", "team",   "symbol", "numeric", "knoten",    "col",        "column"});
}

// Drops what only says that the column holds nodes: "FromNodeId" gives "from", and "node_1_id" gives "1".
std::string without_nouns(std::string word) {
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t length = 2; length < word.size() && !changed; ++length) {
      const bool at_end = is_node_noun(std::string_view(word).substr(word.size() - length));
      changed = at_end || is_node_noun(std::string_view(word).substr(0, length));
      if (changed) word.erase(at_end ? word.size() - length : 0, length);
    }
  }
  return word;
}

// Whether `rest` holds names like `cell`: the same, or the same but for their digits, as node1 and node7 are.
bool recurs_as_name(const Row& row, std::string_view cell, std::span<const Row> rest) {
  const auto stem = [](std::string_view name) { return name.substr(0, name.find_last_not_of("0123456789") + 1); };
  const bool numbered = stem(cell).size() < cell.size();
  const auto alike = [&](std::string_view name) { return name == cell || (numbered && stem(name) == stem(cell)); };
  return std::any_of(rest.begin(), rest.end(),
                     [&](const Row& other) { return other != row && std::any_of(other.begin(), other.end(), alike); });
}

bool is_edge_header(const Row& row, std::span<const Row> rest) {
  if (row.size() < 2) return false;
  const auto is_text = [&](std::size_t column) { return !looks_numeric(row[column]) && !row[column].starts_with('{'); };
  const auto is_new = [&](std::size_t column) { return !recurs_as_name(row, row[column], rest); };
  const bool names_weight = std::any_of(row.begin() + 2, row.end(), is_weight_name);
  if (const auto ends = find_end_columns(row)) {
    if (names_weight) return true;
    const bool has_number =
        std::any_of(row.begin(), row.end(), [](const std::string& cell) { return looks_numeric(cell); });
    // A word graph may hold "source" or "to" as a node, but a first edge rarely has both ends named so.
    const bool plain_words = !is_digit(row[ends->first].back());
    return !has_number &&
           (plain_words ? is_new(ends->first) || is_new(ends->second) : is_new(ends->first) && is_new(ends->second));
  }
  if (row[0].empty() && !rest.empty() && !rest[0][0].empty()) return true;  // pandas leaves its index unnamed.
  if (!is_text(0) || !is_text(1) || !is_new(0) || !is_new(1)) return false;
  if (is_numeric_column(rest, 0) && is_numeric_column(rest, 1)) return true;
  if (is_node_noun(header_word(row[0])) && is_node_noun(header_word(row[1]))) return true;
  for (std::size_t column = 2; column < std::min<std::size_t>(row.size(), 16); ++column) {
    if (!row[column].empty() && is_text(column) && is_numeric_column(rest, column)) return true;
  }
  return false;
}

}  // namespace

std::optional<std::pair<std::size_t, std::size_t>> find_end_columns(const Row& header) {
  std::vector<std::string> words;
  std::vector<std::string> cores;
  for (const std::string& cell : std::span(header).first(std::min<std::size_t>(header.size(), 256))) {
    words.push_back(header_word(cell));
    cores.push_back(without_nouns(words.back()));
  }
  const auto find = [&](std::string_view word) -> std::optional<std::size_t> {
    for (const auto* list : {&words, &cores}) {
      if (const auto at = std::find(list->begin(), list->end(), word); at != list->end()) return at - list->begin();
    }
    return std::nullopt;
  };
  for (const auto& [source_word, target_word] : kEndWords) {
    const auto source = find(source_word);
    const auto target = find(target_word);
    if (source && target && source != target) return std::pair(*source, *target);
  }
  // One noun twice, numbered: node1 and node2, gene_a and gene_b.
  for (const auto& [first, second] : {WordPair{"1", "2"}, {"a", "b"}, {"i", "j"}, {"u", "v"}, {"x", "y"}, {"0", "1"}}) {
    for (std::size_t source = 0; source < words.size(); ++source) {
      if (cores[source] != first || words[source] == first) continue;
      for (std::size_t target = 0; target < words.size(); ++target) {
        if (cores[target] == second && words[target].size() == words[source].size()) return std::pair(source, target);
      }
    }
  }
  return std::nullopt;
}

bool is_weight_name(std::string_view name) {
  const std::string word = header_word(name);
  return word.ends_with("weight") ||
         is_one_of(word, {"weights", "w", "wt", "value", "score", "combinedscore", "count", "strength", "frequency",
                          "freq", "similarity", "confidence", "rating", "gewicht", "poids", "peso"});
}

bool is_index_name(std::string_view name) {
  return is_one_of(header_word(name), {"", "id", "index", "row", "edge", "edgeid", "no", "nr", "unnamed0"});
}

TableOptions edge_table_options(const Config::Graph& options) {
  // A column named in the config is as good as a usual word.
  const auto names_chosen = [options](const Row& row) {
    return std::any_of(row.begin(), row.end(), [&](const std::string& cell) {
      return cell != "auto" && !parse_count(cell) &&
             is_one_of(lowercase(cell),
                       {lowercase(options.source), lowercase(options.target), lowercase(options.weight)});
    });
  };
  return {"graph",
          options.separator,
          options.comments,
          options.skip_lines,
          options.header,
          [=](const Row& row) { return names_chosen(row) || find_end_columns(row); },
          [=](const Row& row, std::span<const Row> rest) { return names_chosen(row) || is_edge_header(row, rest); }};
}

}  // namespace rwne
