// The rules that say whether the two columns of nodes hold one kind of node or two.

#include "rwne/input/guess/column_words.h"
#include "rwne/input/guess/edge_doubts.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

enum class KindCount { kOne, kTwo, kTwoUnlessShared };

struct EndNames {
  const EdgeTable& edges;
  std::string source, target;  // As the header has them; empty without one.

  bool are_numbers() const {
    return edges.cells(edges.columns.source).numeric() && edges.cells(edges.columns.target).numeric();
  }
};

// "Person" in Neo4j's ":START_ID(Person)".
std::string id_space(const std::string& cell) {
  constexpr std::string_view kOpening = "_ID(";
  const std::size_t open = cell.find(kOpening);
  if (open == std::string::npos || !cell.ends_with(')')) return "";
  const std::size_t begin = open + kOpening.size();
  return cell.substr(begin, cell.size() - 1 - begin);
}

std::optional<KindCount> given_sides(const EndNames& ends) {
  const std::optional<bool> given = ends.edges.options.sides;
  return answer_if(given.has_value(), given == true ? KindCount::kTwo : KindCount::kOne);
}

std::optional<KindCount> without_header(const EndNames& ends) {
  return answer_if(ends.source.empty() || ends.target.empty(), KindCount::kOne);
}

std::optional<KindCount> by_id_spaces(const EndNames& ends) {
  const bool differ = id_space(ends.source) != id_space(ends.target);
  return answer_if(!id_space(ends.source).empty() && !id_space(ends.target).empty(),
                   differ ? KindCount::kTwo : KindCount::kOne);
}

std::optional<KindCount> by_shared_word(const EndNames& ends) {
  const std::string source = stem_of(ends.source);
  const std::string target = stem_of(ends.target);
  const auto& [shorter, longer] =
      std::minmax(source, target, [](const auto& a, const auto& b) { return a.size() < b.size(); });
  // A product's category is no product, and an order's item no order.
  const bool goes_on_to_thing =
      longer.starts_with(shorter) && kind_of(longer.substr(shorter.size())) == NodeKind::kThing;
  return answer_if(shorter.empty() || (has(longer, shorter) && !goes_on_to_thing), KindCount::kOne);
}

std::optional<KindCount> by_like_words(const EndNames& ends) {
  const std::string source = stem_of(ends.source);
  const std::string target = stem_of(ends.target);
  const auto front = static_cast<std::size_t>(std::ranges::mismatch(source, target).in1 - source.begin());
  const auto is_place = [&](const std::string& word) { return kind_of(word.substr(front)) == NodeKind::kPosition; };
  bool end_in_one_noun = false;
  for (std::size_t at = 1; at + 2 < source.size(); ++at)
    end_in_one_noun |= target.ends_with(source.substr(at)) && kind_of(source.substr(at)) >= NodeKind::kPerson;
  return answer_if((front > 2 && is_place(source) && is_place(target)) || end_in_one_noun, KindCount::kOne);
}

std::optional<KindCount> by_known_kinds(const EndNames& ends) {
  const auto [least, most] = std::minmax({kind_of(ends.source), kind_of(ends.target)});
  return answer_if(least >= NodeKind::kPerson && most == NodeKind::kThing, KindCount::kTwo);
}

std::optional<KindCount> by_position_words(const EndNames& ends) {
  const bool are_usual = !find_end_columns({ends.source, ends.target}).empty();
  const bool has_position = kind_of(ends.source) == NodeKind::kPosition || kind_of(ends.target) == NodeKind::kPosition;
  const auto is_person_and_thing = [](const std::string& person, const std::string& place) {
    const bool is_short_key = place.size() == 3 && lowercase(place).ends_with("id");  // As in uid,pid.
    return kind_of(person) == NodeKind::kPerson &&
           (is_short_key || is_one_of(stem_of(place), {"origin", "destination"}));
  };
  const bool are_two_things =
      is_person_and_thing(ends.source, ends.target) || is_person_and_thing(ends.target, ends.source);
  return answer_if((are_usual || has_position) && !are_two_things, KindCount::kOne);
}

std::optional<KindCount> by_people(const EndNames& ends) {
  if (kind_of(ends.source) != NodeKind::kPerson || kind_of(ends.target) != NodeKind::kPerson) return std::nullopt;
  const auto is_profession = [](const std::string& name) {
    return is_one_of(stem_of(name), {"doctor", "teacher", "author", "director"});
  };
  const bool may_be_apart =
      is_profession(ends.source) != is_profession(ends.target) && stem_of(ends.target) != "coauthor";
  const auto serves = [](const std::string& staff, const std::string& served) {
    return is_one_of(stem_of(staff), {"employee", "seller", "manager", "advisor", "supervisor", "account"}) &&
           is_one_of(stem_of(served), {"customer", "client", "patient", "shopper", "visitor"});
  };
  return may_be_apart || serves(ends.source, ends.target) || serves(ends.target, ends.source)
             ? KindCount::kTwoUnlessShared
             : KindCount::kOne;
}

// Two keys of a database, unless one names a role, as "approver_id" and "blocked_id" do.
std::optional<KindCount> by_two_keys(const EndNames& ends) {
  const auto names_role = [](const std::string& name) {
    const std::string stem = stem_of(name);
    const auto ends_so = [&](std::string_view ending) { return stem.ends_with(ending); };
    const std::array endings{"er", "or", "ee", "ed", "ing", "by", "to", "of", "from"};
    return kind_of(name) == NodeKind::kUnknown && std::any_of(endings.begin(), endings.end(), ends_so);
  };
  const bool are_keys = is_id_name(ends.source) && is_id_name(ends.target);
  if (!are_keys || !ends.are_numbers() || names_role(ends.source) || names_role(ends.target)) return std::nullopt;
  if (ends.edges.cells(ends.edges.columns.source).shares_with(ends.edges.cells(ends.edges.columns.target))) {
    ends.edges.reading.warn(
        "{} and {} are taken for two kinds of node, so an id in both is two nodes; graph.sides=true or "
        "graph.sides=false settles it",
        quote(ends.source), quote(ends.target));
  }
  return KindCount::kTwo;
}

std::optional<KindCount> by_names(const EndNames& /*ends*/) { return KindCount::kTwoUnlessShared; }

constexpr Rule<EndNames, KindCount> kSideRules[] = {
    {"the settings say so", "graph.sides=true", given_sides},
    {"no header names the columns", "1 2", without_header},
    {"the header declares id spaces", ":START_ID(Person),:END_ID(Film)", by_id_spaces},
    {"one column's word is in the other's", "task_id,parent_task_id", by_shared_word},
    {"the header names two kinds", "userId,movieId", by_known_kinds},
    {"both words have one noun", "citing_paper,cited_paper", by_like_words},
    {"the header names places in an edge", "parent,child", by_position_words},
    {"both columns hold people", "employee_id,manager_id", by_people},
    {"the header names two keys", "farm_id,crop_id", by_two_keys},
    {"different words are two kinds if no name stands in both columns", "keeper,animal", by_names},
};

}  // namespace

void find_sides(const EdgeTable& edges, GraphBuilder& builder) {
  const auto name_of = [&](std::size_t column) { return column < edges.header().size() ? edges.header()[column] : ""; };
  const EndNames ends{edges, name_of(edges.columns.source), name_of(edges.columns.target)};
  const Decision<KindCount> kinds = decide(kSideRules, ends);
  edges.reading.decisions.push_back("sides: " + kinds.why);
  if (kinds.answer == KindCount::kOne) return;
  SideNames names{ends.source, ends.target};
  if (!id_space(ends.source).empty()) names = {id_space(ends.source), id_space(ends.target)};
  if (names[0].empty() || names[1].empty() || names[0] == names[1]) names = kUnnamedSides;
  builder.declare_sides(names, kinds.answer == KindCount::kTwo ? SharedId::kTwoNodes : SharedId::kOneKind);
}

// In a few rows, or where names rarely come again, the columns may stay apart by chance.
void find_sides_by_ids(const EdgeTable& edges, GraphBuilder& builder) {
  constexpr std::uint64_t kLeastEdges = 1000;
  const std::uint64_t count = builder.edges_given();
  if (edges.options.sides || !edges.header().empty() || count < kLeastEdges || builder.cleanup().self_loops > 0) return;
  std::vector<KindId> sides = builder.sides_of_ends();
  const auto names_recur = [&](KindId side) {
    return 2 * static_cast<std::uint64_t>(std::ranges::count(sides, side)) <= count;
  };
  if (sides.empty() || !names_recur(0) || !names_recur(1)) return;
  builder.set_kinds({kUnnamedSides, std::move(sides)});
  edges.reading.note(
      "no name stands in both columns, so they hold two kinds of node; graph.sides=false says otherwise");
}

}  // namespace rwne
