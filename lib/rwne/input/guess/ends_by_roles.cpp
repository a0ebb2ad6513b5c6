#include "rwne/input/guess/ends_by_roles.h"

#include "rwne/input/guess/column_roles.h"
#include "rwne/input/guess/column_words.h"
#include "rwne/input/guess/plausible_ends.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

Columns named_among(Columns columns) {
  std::erase_if(columns, [](const Column& column) { return !column.is_named(); });
  return columns;
}

// Two or more of the candidates are named for nodes.
ColumnPair ends_among_named(const EdgeTable& edges, const Columns& candidates) {
  Columns named = named_among(candidates);
  if (!candidates[0].is_named()) ask_for_ends(edges.table, kSeveralChoices, likeliest_first(candidates));
  // In order_id,customer_id,product_id, the order only groups the rows.
  if (named.size() >= 3 && named[2].index == candidates[2].index && is_event_name(named[0].name))
    named.erase(named.begin());
  const auto rival = std::find_if(named.begin() + 2, named.end(), [&](const Column& column) {
    // An order has one customer, and yet the customer is the likelier end.
    const auto is_described = [&](const Column& end) {
      return !is_event_name(end.name) && describes(edges.table, column, end);
    };
    return !is_described(named[0]) && !is_described(named[1]);
  });
  const bool is_person_and_thing =
      kind_of(named[0].name) == NodeKind::kPerson && kind_of(named[1].name) == NodeKind::kThing;
  // A customer has one shop and one country, so those make a poor second end where there is a choice.
  const bool second_describes_first = named.size() > 2 && describes(edges.table, named[1], named[0]);
  if (rival == named.end() && !second_describes_first) return {named[0].index, named[1].index};
  if (is_person_and_thing && !second_describes_first && !is_event_name(named[1].name) && !is_goods_name(rival->name))
    return with_warning(edges, named[0], named[1], *rival);
  ask_for_ends(edges.table, kSeveralChoices, likeliest_first(candidates));
}

// "id,name,manager_id": the row's own number is an end.
void require_no_reference_to_rows(const EdgeTable& edges, const Column& named) {
  const Column first = columns_with_roles(edges.table)[0];
  if (first.role != Role::kRowNumber || header_word(first.name) != "id" || !named.cells.has_enough()) return;
  if (named.cells.shared_with(first.cells) < named.cells.distinct().size()) return;
  ask_for_ends(edges.table, kSeveralChoices, {first, named});
}

}  // namespace

std::optional<ColumnPair> ends_among_candidates(const EdgeTable& edges) {
  constexpr std::size_t kMostUnaskedCandidates = 4;
  if (edges.header().size() < 3) return std::nullopt;
  const auto rows = edges.table.sample();
  if (rows.size() > 1 && rows[0][0] == edges.header()[1] && rows[1][0] == edges.header()[2])
    return std::nullopt;  // A matrix, which the later rules refuse.
  const Columns candidates = candidates_of(edges.table);
  if (candidates.size() < 2) ask_for_ends(edges.table, "fewer than two columns look like nodes", {});
  const Column& first = candidates[0];
  const Column& second = candidates[1];
  if (first.has_names_of(second)) return ColumnPair{first.index, second.index};
  const Columns named = named_among(candidates);
  if (named.size() >= 2) return ends_among_named(edges, candidates);
  if (named.size() == 1) require_no_reference_to_rows(edges, named[0]);
  for (const Column& column : std::span(candidates).subspan(2)) {
    if (column.has_names_of(first)) return ColumnPair{first.index, column.index};
  }

  // Only their place speaks for the first two.
  Columns rivals(candidates.begin() + 2, candidates.end());
  std::erase_if(rivals, [](const Column& column) {
    return column.cells.numeric() && !column.is_named() && !column.cells.is_varied();
  });
  if (!rivals.empty() && describes(edges.table, second, first))
    ask_for_ends(edges.table, kSeveralChoices, {first, likeliest_first(rivals)[0]});
  if (2 + rivals.size() > kMostUnaskedCandidates)
    ask_for_ends(edges.table, kSeveralChoices, likeliest_first(candidates));
  const bool are_leading = first.index == 0 && second.index == 1;
  if (!are_leading || rivals.size() != 1) require_plausible_ends(edges, {first.index, second.index});
  if (rivals.size() >= 2 || (rivals.size() == 1 && rivals[0].is_named()))
    return with_warning(edges, first, second, likeliest_first(rivals)[0]);
  // The rules for tables without a header go on from the first column.
  return answer_if(!are_leading || rivals.empty(), ColumnPair{first.index, second.index});
}

std::optional<ColumnPair> ends_of_same_names(const EdgeTable& edges) {
  if (!edges.header().empty() || edges.width() < 4) return std::nullopt;
  const Columns candidates = candidates_of(edges.table);
  for (std::size_t target = 1; target < std::min(candidates.size(), kNearColumns); ++target) {
    for (std::size_t source = 0; source < target; ++source) {
      if (!candidates[source].has_names_of(candidates[target])) continue;
      const auto is_end_or_relation = [&](const Column& column) {
        const std::size_t values = column.cells.distinct().size();
        return &column == &candidates[source] || 2 * values <= candidates[source].cells.distinct().size();
      };
      const bool first_is_passed_over = candidates[0].index > 0 || source == 0;
      const auto before = std::span(candidates).first(target);
      return answer_if(first_is_passed_over && std::all_of(before.begin(), before.end(), is_end_or_relation),
                       ColumnPair{candidates[source].index, candidates[target].index});
    }
  }
  return std::nullopt;
}

std::optional<ColumnPair> other_end_among_candidates(const EdgeTable& edges) {
  const auto source = edges.table.column_named("graph.source", edges.options.source);
  const auto target = edges.table.column_named("graph.target", edges.options.target);
  if (source.has_value() == target.has_value() || std::max(edges.width(), edges.header().size()) < 3)
    return std::nullopt;
  const std::size_t given = source.value_or(target.value_or(0));
  const Column known{given, "", edges.cells(given)};
  Columns others = candidates_of(edges.table);
  std::erase_if(others, [&](const Column& column) { return column.index == given; });
  const auto with = [&](const Column& other) {
    return source ? ColumnPair{given, other.index} : ColumnPair{other.index, given};
  };

  const auto same =
      std::find_if(others.begin(), others.end(), [&](const Column& one) { return one.has_names_of(known); });
  if (same != others.end()) return with(*same);
  const Columns named = named_among(others);
  if (named.size() == 1 && named[0].index == others[0].index) return with(named[0]);
  if (others.size() == 1) return with(others[0]);
  // An edge list starts with its source, and has its target next.
  const bool is_usual_place = !others.empty() && others[0].index == (given == 0 ? 1 : 0) && (target || given < 2);
  if (is_usual_place && (named.empty() || others[0].is_named()) && !is_event_name(others[0].name))
    return with(others[0]);
  const std::string key = source ? "graph.target" : "graph.source";
  std::vector<OpenQuestion::Setting> answer;
  if (!others.empty()) answer = {{key, setting_for(edges.table, likeliest_first(others)[0].index)}};
  ask_about_columns(edges.table, fmt::format("the other end of the edges is not clear; choose it with {}", key),
                    answer);
}

bool could_hold_edges(const Table& table, const Config::Graph& options) {
  const Row& header = table.header();
  if (widest_row(table.sample()) < 2) return false;
  const auto is_missing = [&](const std::string& chosen) {
    const auto is_chosen = [&](const std::string& name) { return folded(name) == folded(chosen); };
    return chosen != "auto" && !parse_count(chosen) && std::none_of(header.begin(), header.end(), is_chosen);
  };
  if (is_missing(options.source) || is_missing(options.target)) return false;
  if (options.source != "auto" || options.target != "auto" || !find_end_columns(header).empty()) return true;
  const Columns columns = columns_with_roles(table);
  const Columns candidates = candidates_of(table);
  if (candidates.size() < 2) return false;
  const Column& first = candidates[0];
  const auto refers_to_first = [&](const Column& column) {
    return column.has_names_of(first) || (column.cells.numeric() && column.cells.shares_with(first.cells));
  };
  // Notes, and tables of nodes, have one row for each name in their first column.
  const bool has_row_for_each =
      first.cells.unique() && std::none_of(candidates.begin() + 1, candidates.end(), refers_to_first);
  const bool lists_nodes = has_row_for_each || (header_word(columns[0].name) == "id" && columns[0].cells.unique());
  return !lists_nodes || named_among(candidates).size() >= 2;
}

}  // namespace rwne
