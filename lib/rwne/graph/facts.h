#pragma once

// What edges mean. A *relation* is one meaning, such as "treats" or "buy", and a *fact* is one edge of one relation.
// A *way* is a relation as it is crossed: along its facts, or against them.

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "rwne/graph/names.h"

namespace rwne {

using RelationId = std::uint32_t;
using Way = std::uint32_t;
inline constexpr Way kNoWay = UINT32_MAX;

constexpr Way way_of(RelationId relation, bool is_against = false) { return 2 * relation + (is_against ? 1 : 0); }
constexpr RelationId relation_of(Way way) { return way / 2; }
constexpr bool is_against(Way way) { return way % 2 == 1; }

struct Relation {
  enum Sense { kDirected, kBetweenKinds, kSymmetric };  // The last two give an arc each way.

  std::string name;
  Sense sense = kDirected;
  bool links = true;   // False for such as a removal from the cart, whose facts are no arcs.
  bool is_own = true;  // Of the graph's own table, and not of a linked one.

  bool operator==(const Relation&) const = default;
};
using Relations = std::vector<Relation>;

inline constexpr double kTimeless = -std::numeric_limits<double>::infinity();

struct Fact {
  NodeId source;  // The lesser node, if the relation is symmetric.
  NodeId target;
  RelationId relation = 0;
  float weight = 0;          // Its part of the arc's weight; 0 where repeats do not add up.
  double since = kTimeless;  // The time of its first row.

  auto key() const { return std::tie(source, target, relation); }
  bool operator==(const Fact&) const = default;
};
/// Sorted by key(), without repeats.
using Facts = std::vector<Fact>;

/// Makes `facts` that. Repeats add up their weights.
void sort_facts(Facts& facts, const Relations& relations);
bool has_fact(std::span<const Fact> facts, Fact fact, const Relations& relations);

/// Whether the relations say more than "linked".
inline bool are_typed(const Relations& relations, bool directed) { return directed || relations.size() > 1; }

/// The one of this name, whatever its letter case.
std::optional<RelationId> relation_spelt(const Relations& relations, std::string_view name);
/// That one, or the one whose IRI ends with it. Throws InputError, with the choices.
RelationId relation_named(const Relations& relations, std::string_view name);
/// Such as "'buy' and 'view'". Of many, it names the first.
std::string listed(const Relations& relations);

}  // namespace rwne
