// The rules that choose the column of relations, and the words that say what an edge means.

#include "rwne/input/guess/column_roles.h"
#include "rwne/input/guess/column_words.h"
#include "rwne/input/guess/edge_columns.h"
#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

using RelationColumn = std::optional<std::size_t>;  // Nothing: the table has no relations.

bool is_free(const EdgeTable& edges, std::size_t column) {
  const EdgeColumns& taken = edges.columns;
  return column != taken.source && column != taken.target && column != taken.weight && column != taken.time &&
         column != taken.position && column != taken.direction && !edges.cells(column).empty();
}

bool has_word_of(std::string_view cell, std::initializer_list<std::string_view> beginnings) {
  const std::string words = " " + lowercase_words(cell);
  return std::ranges::any_of(beginnings, [&](std::string_view word) { return has(words, fmt::format(" {}", word)); });
}

bool is_event(std::string_view cell) {
  return has_word_of(cell, {"view", "click", "cart", "addtocart", "buy", "purchase", "like", "play", "watch"});
}

bool heads_events(const std::string& name) {
  const std::string word = header_word(name);
  return is_one_of(word, {"event", "eventtype", "eventname", "action", "actiontype", "behavior", "behaviour", "btag",
                          "behaviortype", "behaviourtype", "interactiontype", "activitytype"});
}

// RecBole writes relation_id:token, and Neo4j :TYPE.
bool heads_relations(const std::string& name) {
  const std::string stem = stem_of(name.substr(0, name.find(':', 1)));
  return is_one_of(name, {":TYPE", "_type", "~label"}) ||
         is_one_of(stem, {"relation", "rel", "relationship", "relationtype", "relationshiptype", "reltype", "predicate",
                          "edgetype", "linktype", "metaedge"});
}

template <typename Test>
std::optional<RelationColumn> first_named(const EdgeTable& edges, const Test& fits) {
  for (std::size_t column = 0; column < std::min(edges.header().size(), kSearchedColumns); ++column) {
    if (is_free(edges, column) && fits(Column{column, edges.header()[column], edges.cells(column)}))
      return RelationColumn(column);
  }
  return std::nullopt;
}

std::optional<RelationColumn> given_relation(const EdgeTable& edges) {
  if (edges.options.relation == "none") return RelationColumn();
  const RelationColumn given = edges.table.column_named("graph.relation", edges.options.relation);
  if (given && (given == edges.columns.source || given == edges.columns.target))
    throw ContentError("graph.relation names an end of the edges; change it, or set graph.source and graph.target");
  return answer_if(given.has_value(), given);
}

std::optional<RelationColumn> column_of_relations(const EdgeTable& edges) {
  return first_named(edges, [](const Column& column) { return heads_relations(column.name); });
}

// Concerts are events too, but there are many of them.
std::optional<RelationColumn> column_of_events(const EdgeTable& edges) {
  return first_named(edges, [](const Column& column) {
    return heads_events(column.name) && (!column.cells.is_varied() || column.cells.any(is_event));
  });
}

// A type may be that of a product, and a label that of one edge.
std::optional<RelationColumn> column_of_types(const EdgeTable& edges) {
  const auto end_at = [&](std::size_t end) { return Column{end, edges.header().at(end), edges.cells(end)}; };
  return first_named(edges, [&](const Column& column) {
    if (!is_relation_name(column.name) || std::max(edges.columns.source, edges.columns.target) >= edges.header().size())
      return false;
    const Column source = end_at(edges.columns.source);
    const Column target = end_at(edges.columns.target);
    if (source.is_named() && target.is_named() && stem_of(source.name) != stem_of(target.name))
      return !column.cells.is_varied() && column.cells.any(is_event);
    if (source.index < column.index && column.index < target.index) return true;
    return header_word(column.name) != "label" && !column.cells.numeric() && !column.cells.unique() &&
           !describes(edges.table, column, source) && !describes(edges.table, column, target);
  });
}

std::optional<RelationColumn> middle_of_triple(const EdgeTable& edges) {
  const std::size_t middle = edges.columns.source + 1;
  if (edges.columns.target != middle + 1 || !is_free(edges, middle)) return std::nullopt;
  const Cells cells = edges.cells(middle);
  const bool ends_meet = edges.cells(edges.columns.source).shares_with(edges.cells(edges.columns.target));
  const bool is_other = cells.all(is_arrow) || cells.times() || cells.moments() || cells.any(looks_like_fraction) ||
                        (cells.has_enough() && cells.unique());
  // Numbers and named columns may be anything, such as ratings or towns, unless the ends are of one kind.
  const bool is_open = cells.numeric() || !edges.header().empty();
  return answer_if(!is_other && (!is_open || (ends_meet && edges.width() <= middle + 2)), RelationColumn(middle));
}

constexpr Rule<EdgeTable, RelationColumn> kRelationRules[] = {
    {"the settings say so", "graph.relation=3", given_relation},
    {"the header names the column", "head,tail,predicate", column_of_relations},
    {"a column holds a few events", "user,item,event", column_of_events},
    {"a column of types is about the pair", "source,target,type", column_of_types},
    {"a column stands between the ends", "ash grows_in north", middle_of_triple},
};

}  // namespace

Decision<RelationColumn> find_relation(const EdgeTable& edges) { return decide(kRelationRules, edges); }

bool surely_holds_relations(const Column& column) {
  return heads_relations(column.name) ||
         (heads_events(column.name) && !column.cells.is_varied() && column.cells.any(is_event));
}

bool undoes_liking(std::string_view event) {
  return has_word_of(event, {"remove", "unlike", "dislike", "unfollow", "unfav", "unsubscribe", "unsave", "return",
                             "refund", "cancel", "delete", "skip", "hide", "block", "downvote", "abandon"});
}

bool holds_events(const EdgeTable& edges, std::size_t column) {
  const bool is_named = column < edges.header().size() && heads_events(edges.header()[column]);
  return is_named || (!edges.cells(column).is_varied() && edges.cells(column).any(is_event));
}

bool names_direction(const std::string& source, const std::string& target) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 15> kPairs{{{"follower", "followee"},
                                                                                  {"follower", "followed"},
                                                                                  {"follower", "following"},
                                                                                  {"citing", "cited"},
                                                                                  {"sender", "recipient"},
                                                                                  {"sender", "receiver"},
                                                                                  {"caller", "callee"},
                                                                                  {"payer", "payee"},
                                                                                  {"lender", "borrower"},
                                                                                  {"trustor", "trustee"},
                                                                                  {"truster", "trustee"},
                                                                                  {"rater", "ratee"},
                                                                                  {"mentor", "mentee"},
                                                                                  {"winner", "loser"},
                                                                                  {"predecessor", "successor"}}};
  return std::ranges::any_of(kPairs, [from = header_word(source), to = header_word(target)](const auto& words) {
    return (has(from, words.first) && has(to, words.second)) || (has(from, words.second) && has(to, words.first));
  });
}

}  // namespace rwne
