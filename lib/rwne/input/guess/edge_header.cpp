#include "rwne/input/guess/edge_header.h"

#include <array>

#include "rwne/input/guess/column_words.h"
#include "rwne/input/table/cells.h"
#include "rwne/input/table/condition.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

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
  const std::string_view stem = without_last_digits(cell);
  const bool numbered = stem.size() < cell.size();
  const auto alike = [&](std::string_view name) {
    return name == cell || (numbered && without_last_digits(name) == stem);
  };
  return std::any_of(rest.begin(), rest.end(),
                     [&](const Row& other) { return other != row && std::any_of(other.begin(), other.end(), alike); });
}

struct FirstRow {
  const Row& cells;
  std::span<const Row> rest;
  const Config::Graph& options;

  bool is_text(std::size_t column) const { return !looks_numeric(cells[column]) && !cells[column].starts_with('{'); }
  bool is_new(std::size_t column) const { return !recurs_as_name(cells, cells[column], rest); }
};

// A column named in the config is as good as a usual word.
bool names_chosen_column(const Row& row, const Config::Graph& options) {
  Row chosen{folded(options.source), folded(options.target), folded(options.weight)};
  if (options.relation != "none") chosen.push_back(folded(options.relation));
  for (const std::string& condition : options.where)
    chosen.push_back(folded(Condition(condition, options.decimal, options.order_of_dates()).column()));
  return std::any_of(row.begin(), row.end(), [&](const std::string& cell) {
    return cell != "auto" && !parse_count(cell) && contains(chosen, folded(cell));
  });
}

// Whether two cells are words for kinds of node, and none is a number.
bool names_kinds(const Row& row) {
  const auto is_kind = [](const std::string& cell) {
    const bool is_word = cell.size() > 2 && !is_digit(cell.back());
    return is_word && names_kind_of_node(cell);
  };
  return std::none_of(row.begin(), row.end(), looks_numeric) && std::count_if(row.begin(), row.end(), is_kind) >= 2;
}

std::optional<bool> has_chosen_column(const FirstRow& row) {
  return answer_if(names_chosen_column(row.cells, row.options), true);
}

std::optional<bool> has_one_cell(const FirstRow& row) { return answer_if(row.cells.size() < 2, false); }

std::optional<bool> has_words_for_ends(const FirstRow& row) {
  const std::vector<ColumnPair> ends = find_end_columns(row.cells);
  if (ends.empty()) return std::nullopt;
  if (std::any_of(row.cells.begin() + 2, row.cells.end(), is_weight_name)) return true;
  if (std::any_of(row.cells.begin(), row.cells.end(), looks_numeric)) return false;
  // A word graph may hold "source" or "to" as a node, but a first edge rarely has both ends named so.
  const auto [source, target] = ends[0];
  const bool may_be_names = is_digit(row.cells[source].back()) || row.cells[source].size() == 1;
  if (may_be_names) return row.is_new(source) && row.is_new(target);
  return row.is_new(source) || row.is_new(target);
}

std::optional<bool> has_unnamed_index(const FirstRow& row) {
  return answer_if(row.cells[0].empty() && !row.rest.empty() && !row.rest[0][0].empty(), true);
}

std::optional<bool> is_like_data(const FirstRow& row) {
  return answer_if(!row.is_text(0) || !row.is_text(1) || !row.is_new(0) || !row.is_new(1), false);
}

std::optional<bool> is_above_numbered_ends(const FirstRow& row) {
  return answer_if(is_numeric_column(row.rest, 0) && is_numeric_column(row.rest, 1), true);
}

std::optional<bool> has_node_nouns(const FirstRow& row) {
  return answer_if(is_node_noun(header_word(row.cells[0])) && is_node_noun(header_word(row.cells[1])), true);
}

std::optional<bool> is_above_weights(const FirstRow& row) {
  for (std::size_t column = 2; column < std::min(row.cells.size(), kNearColumns); ++column) {
    if (!row.cells[column].empty() && row.is_text(column) && is_numeric_column(row.rest, column)) return true;
  }
  return std::nullopt;
}

std::optional<bool> has_words_for_kinds(const FirstRow& row) { return answer_if(names_kinds(row.cells), true); }

std::optional<bool> is_above_ids(const FirstRow& row) {
  const auto has_digit = [](std::string_view cell) { return std::any_of(cell.begin(), cell.end(), is_digit); };
  const auto differs = [&](std::size_t column) {
    return !has_digit(row.cells[column]) && Cells(row.rest, column).all(has_digit);
  };
  constexpr std::size_t kLeastIdRows = 3;  // Fewer may all have a digit by chance.
  if (row.rest.size() < kLeastIdRows) return std::nullopt;
  for (std::size_t column = 0; column < std::min(row.cells.size(), kNearColumns); ++column) {
    if (differs(column) && (is_numeric_column(row.rest, column) || Cells(row.rest, column).moments())) return true;
  }
  return answer_if(differs(0) && differs(1), true);
}

constexpr Rule<FirstRow, bool> kHeaderRules[] = {
    {"it holds a column that the settings name", "x,y with graph.source=x", has_chosen_column},
    {"it has one cell", "a / a b", has_one_cell},
    {"words for the two ends make a header unless they are names too", "source,target", has_words_for_ends},
    {"it leaves a row index unnamed", ",p,q / 0,a,b", has_unnamed_index},
    {"it starts with a number, or a name that comes again", "a b / b c", is_like_data},
    {"it is text above two columns of numbers", "left,right / 1,2", is_above_numbered_ends},
    {"it has two words for nodes", "gene,drug", has_node_nouns},
    {"it has text above a further column of numbers", "p,q,len / a,b,3", is_above_weights},
    {"it has words for kinds of node", "customer,product", has_words_for_kinds},
    {"it has no digit, above ids that all have one", "keeper,animal / k1,a7", is_above_ids},
};

// Two long names that differ only in their last letter: "Symbol Interactor A" and "Symbol Interactor B".
void add_twin_columns(const std::vector<std::string>& words, std::vector<ColumnPair>& pairs) {
  constexpr std::size_t kShortestTwinName = 8;  // Shorter ones may be nodes: "gene1" and "gene2".
  constexpr std::size_t kLeastTwinTableWidth = 4;
  if (words.size() < kLeastTwinTableWidth) return;
  for (std::size_t source = 0; source < words.size(); ++source) {
    const std::string& word = words[source];
    if (word.size() < kShortestTwinName || !(word.ends_with('a') || word.ends_with('1'))) continue;
    std::string twin = word;
    ++twin.back();
    const auto at = std::find(words.begin(), words.end(), twin);
    const bool is_id = word.back() == '1' && is_digit(word[word.size() - 2]);
    if (at != words.end() && !is_id) pairs.emplace_back(source, at - words.begin());
  }
}

}  // namespace

std::vector<ColumnPair> find_end_columns(const Row& header) {
  constexpr std::size_t kMostNamedColumns = 256;  // Pairing them takes time quadratic in their number.
  std::vector<std::string> words;
  std::vector<std::string> cores;
  for (const std::string& cell : std::span(header).first(std::min(header.size(), kMostNamedColumns))) {
    words.push_back(header_word(cell));
    cores.push_back(without_nouns(words.back()));
  }
  const auto find = [&](std::string_view word) -> std::optional<std::size_t> {
    for (const auto* list : {&words, &cores}) {
      if (const auto at = std::find(list->begin(), list->end(), word); at != list->end()) return at - list->begin();
    }
    return std::nullopt;
  };
  std::vector<ColumnPair> pairs;
  const auto add_named = [&](const WordPair& names) {
    const auto source = find(names.first);
    const auto target = find(names.second);
    if (source && target && source != target) pairs.emplace_back(*source, *target);
  };
  std::for_each(kEndWords.begin(), kEndWords.end(), add_named);
  // One noun twice, numbered: node1 and node2, gene_a and gene_b.
  for (const auto& [first, second] : {WordPair{"1", "2"}, {"a", "b"}, {"i", "j"}, {"u", "v"}, {"x", "y"}, {"0", "1"}}) {
    for (std::size_t source = 0; source < words.size(); ++source) {
      if (cores[source] != first || words[source] == first) continue;
      for (std::size_t target = 0; target < words.size(); ++target) {
        if (cores[target] == second && words[target].size() == words[source].size()) pairs.emplace_back(source, target);
      }
    }
  }
  add_named({"lhs", "rhs"});
  if (contains(words, "t") || contains(words, "time")) add_named({"i", "j"});
  if (contains(words, "r")) add_named({"h", "t"});
  if (contains(words, "p")) add_named({"s", "o"});
  if (contains(words, "col")) add_named({"row", "col"});
  add_twin_columns(words, pairs);
  return pairs;
}

TableOptions edge_table_options(const Config::Graph& options) {
  const auto names_columns = [options](const Row& row) {
    constexpr std::size_t kMostColumnsOfPair = 4;  // The ends, a weight and a time.
    if (names_chosen_column(row, options) || !find_end_columns(row).empty()) return true;
    if (!names_kinds(row)) return false;
    const bool is_pair = row.size() <= kMostColumnsOfPair && names_kinds({row[0], row[1]});
    return is_pair || std::any_of(row.begin(), row.end(), is_id_name);
  };
  const auto is_header = [options](const Row& row, std::span<const Row> rest) {
    return decide(kHeaderRules, FirstRow{row, rest, options});
  };
  return {"graph", options.separator, options.comments, options.skip_lines, options.header, names_columns, is_header};
}

TableOptions headless_table_options(const Config::Graph& options) {
  return TableOptions::without_header(options.separator, options.comments, options.skip_lines);
}

}  // namespace rwne
