// The rules that choose the two columns of nodes.

#include "rwne/input/guess/column_roles.h"
#include "rwne/input/guess/column_words.h"
#include "rwne/input/guess/edge_columns.h"
#include "rwne/input/guess/ends_by_roles.h"
#include "rwne/input/guess/plausible_ends.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

using MaybeEnds = std::optional<ColumnPair>;

// The first column that is in use and is no row index.
std::size_t first_used_column(const EdgeTable& edges) {
  const Row& header = edges.header();
  const std::size_t width = edges.width();
  std::size_t first = 0;
  while (first + 2 < width && edges.cells(first).empty()) ++first;
  if (width <= 2 || first + 2 >= header.size() || !is_index_name(header[first])) return first;
  const auto rows = edges.table.sample();
  const bool rows_are_named_as_columns = rows.size() > 1 && rows[0][0] == header[1] && rows[1][0] == header[2];
  if (header.size() > 3 && rows_are_named_as_columns) {
    throw ContentError("this looks like an adjacency matrix; set graph.format=matrix");
  }
  return first + 1;
}

// Three neighbouring columns, from the first that is in use.
struct Triple {
  explicit Triple(const EdgeTable& edges)
      : at(first_used_column(edges)), first(edges.cells(at)), second(edges.cells(at + 1)), third(edges.cells(at + 2)) {}
  bool has_text_between_like_ends() const {
    return !third.empty() && !second.numeric() && !first.shares_with(second) && first.numeric() == third.numeric();
  }
  std::size_t at;
  Cells first, second, third;
};

// The usual words also head periods, address lines and the like: "from,to", "category_1,category_2".
bool is_beside_ends(const EdgeTable& edges, ColumnPair pair) {
  if (edges.width() < 4) return false;
  if (edges.cells(pair.first).all(looks_like_date) && edges.cells(pair.second).all(looks_like_date)) return true;
  const Columns candidates = candidates_of(edges.table);
  const auto is_earlier_end = [&](const Column& column) {
    return column.index < std::min(pair.first, pair.second) && kind_of(column.name) >= NodeKind::kPerson &&
           !is_event_name(column.name);
  };
  const bool are_twins = stem_of(edges.header()[pair.first]) == stem_of(edges.header()[pair.second]);
  return are_twins && std::count_if(candidates.begin(), candidates.end(), is_earlier_end) >= 2;
}

MaybeEnds ends_as_given(const EdgeTable& edges) {
  return answer_if(edges.options.source != "auto" && edges.options.target != "auto", ColumnPair{0, 1});
}

MaybeEnds ends_by_usual_words(const EdgeTable& edges) {
  std::vector<ColumnPair> pairs = find_end_columns(edges.header());
  // "start" and "end" may be times.
  std::erase_if(pairs, [&](const ColumnPair& pair) {
    return pair.first >= 2 && edges.cells(pair.first).moments() && edges.cells(pair.second).moments();
  });
  std::erase_if(pairs, [&](const ColumnPair& pair) { return is_beside_ends(edges, pair); });
  if (pairs.empty()) return std::nullopt;
  // "Symbol A" may be meant where "Interactor A" was found.
  const auto ends_alike = [&](const ColumnPair& pair) {
    const char last = edges.header()[pair.first].back();
    return pair != pairs[0] && last == edges.header()[pairs[0].first].back() && has("Aa1", {&last, 1});
  };
  const auto other = std::find_if(pairs.begin(), pairs.end(), ends_alike);
  if (other != pairs.end() && edges.options.source == "auto") {
    edges.reading.warn(
        "columns {} and {} name the nodes, but {} and {} could too; graph.source and graph.target choose",
        edges.table.number_of(pairs[0].first), edges.table.number_of(pairs[0].second),
        edges.table.number_of(other->first), edges.table.number_of(other->second));
  }
  return pairs[0];
}

MaybeEnds ends_beside_given_relation(const EdgeTable& edges) {
  if (edges.options.relation == "none" || edges.width() != 3) return std::nullopt;
  const auto relation = edges.table.column_named("graph.relation", edges.options.relation);
  return answer_if(relation.has_value(), ColumnPair{relation == 0 ? 1 : 0, relation == 2 ? 1 : 2});
}

MaybeEnds ends_beside_given_column(const EdgeTable& edges) {
  return answer_if(edges.options.source != "auto" || edges.options.target != "auto", ColumnPair{0, 1});
}

MaybeEnds ends_around_arrow(const EdgeTable& edges) {
  const Triple triple(edges);
  return answer_if(triple.at + 2 < edges.width() && triple.second.all(is_arrow), ColumnPair{triple.at, triple.at + 2});
}

MaybeEnds ends_after_time(const EdgeTable& edges) {
  const Triple triple(edges);
  const bool second_is_time = triple.second.any(looks_like_time) || triple.second.moments();
  if (triple.third.empty() || !triple.first.moments() || second_is_time) return std::nullopt;
  if (triple.first.numeric()) {
    // Ids of this size exist, but the next two columns then have no names in common.
    const bool third_has_fractions = triple.third.numeric() && !triple.third.whole_numbers();
    if (third_has_fractions && !triple.second.shares_with(triple.third)) return std::nullopt;
    edges.reading.warn(
        "column {0} looks like times, so the ends are the next two; if it holds nodes, set graph.source={0} and "
        "graph.target={1}",
        edges.table.number_of(triple.at), edges.table.number_of(triple.at + 1));
  }
  return ColumnPair{triple.at + 1, triple.at + 2};
}

MaybeEnds ends_after_number(const EdgeTable& edges) {
  const Triple triple(edges);
  if (triple.third.empty() || !triple.first.numeric() || triple.first.size() < 2) return std::nullopt;
  const bool next_are_names =
      !triple.second.numeric() && !triple.third.numeric() && triple.second.shares_with(triple.third);
  return answer_if(next_are_names, ColumnPair{triple.at + 1, triple.at + 2});
}

MaybeEnds ends_of_triple(const EdgeTable& edges) {
  const Triple triple(edges);
  if (!triple.has_text_between_like_ends() || triple.third.moments()) return std::nullopt;
  const std::size_t relations = triple.second.distinct().size();
  const bool are_few = relations < triple.third.distinct().size() && relations <= triple.first.distinct().size();
  const bool ends_meet = triple.first.shares_with(triple.third) && !triple.third.numeric();
  const bool has_ids =
      triple.third.whole_numbers() && 2 * triple.third.shared_with(triple.first) >= triple.third.distinct().size();
  const bool has_relation_words =
      triple.second.most([](std::string_view cell) { return has("_/", cell.substr(0, 1)); });
  // A graph of users, items and ratings has text between two columns of numbers too.
  const bool grades_recur = triple.third.distinct().size() <= kMostGrades && triple.third.size() > 2 * kMostGrades;
  const bool may_be_ratings = triple.third.numeric() && grades_recur;
  if (triple.second.shares_with(triple.third) || may_be_ratings) return std::nullopt;
  const bool has_few_verbs_between_names = are_few && !triple.third.numeric() && edges.header().empty();
  if (!ends_meet && !has_ids && !has_relation_words && !has_few_verbs_between_names) return std::nullopt;
  require_plausible_ends(edges, {triple.at, triple.at + 2});
  if (!ends_meet && !has_relation_words) {
    edges.reading.warn(
        "column {0} looks like a relation, so edges end in column {1}; if it holds nodes, set graph.target={0}",
        edges.table.number_of(triple.at + 1), edges.table.number_of(triple.at + 2));
  }
  return ColumnPair{triple.at, triple.at + 2};
}

MaybeEnds first_two_columns(const EdgeTable& edges) {
  const Triple triple(edges);
  const bool may_be_ratings = triple.third.distinct().size() <= kMostGrades;
  if (triple.has_text_between_like_ends() && triple.first.shares_with(triple.third) && !may_be_ratings) {
    throw ContentError("column {0} may be a relation, as the next one holds node names; set graph.target to {1} or {0}",
                       edges.table.number_of(triple.at + 1), edges.table.number_of(triple.at + 2));
  }
  const ColumnPair ends{triple.at, triple.at + 1};
  require_plausible_ends(edges, ends);
  return ends;
}

constexpr Rule<EdgeTable, ColumnPair> kEndRules[] = {
    {"the settings name them", "graph.source=2 graph.target=4", ends_as_given},
    {"the header names them", "weight,to,from", ends_by_usual_words},
    {"the settings name the only other column", "graph.relation=2", ends_beside_given_relation},
    {"the settings name one, and one column fits it", "graph.source=2", other_end_among_candidates},
    {"the settings name them", "graph.source=2", ends_beside_given_column},
    {"the other columns hold something else", "row,date,customer,product,rating", ends_among_candidates},
    {"two columns hold the same names", "0 a likes b / 1 b likes c", ends_of_same_names},
    {"an arrow stands between them", "a -> b", ends_around_arrow},
    {"a time comes first", "1385982020 101 102", ends_after_time},
    {"a number comes first, then two columns of the same names", "1 a b / 2 b c", ends_after_number},
    {"a relation stands between them", "ash grows_in north", ends_of_triple},
    {"they come first", "a b 2", first_two_columns},
};

}  // namespace

Decision<ColumnPair> find_ends(const EdgeTable& edges) {
  const auto given_source = edges.table.column_named("graph.source", edges.options.source);
  const auto given_target = edges.table.column_named("graph.target", edges.options.target);
  Decision<ColumnPair> ends = decide(kEndRules, edges);
  auto& [source, target] = ends.answer;
  if (given_source == target || given_target == source) std::swap(source, target);
  source = given_source.value_or(source);
  target = given_target.value_or(target);
  if (source == target) throw ContentError("graph.source and graph.target are one column; change one");
  return ends;
}

}  // namespace rwne
