#include "rwne/graph/facts.h"

#include "rwne/support/error.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

Fact in_usual_order(Fact fact, const Relations& relations) {
  const bool is_symmetric = !relations.empty() && relations[fact.relation].sense == Relation::kSymmetric;
  if (is_symmetric && fact.source > fact.target) std::swap(fact.source, fact.target);
  return fact;
}

std::vector<std::string> names_of(const Relations& relations) {
  std::vector<std::string> names(relations.size());
  std::ranges::transform(relations, names.begin(), &Relation::name);
  return names;
}

}  // namespace

void sort_facts(Facts& facts, const Relations& relations) {
  for (Fact& fact : facts) fact = in_usual_order(fact, relations);
  // By weight too, so that a sum does not depend on the file's order.
  std::ranges::sort(facts, {}, [](const Fact& fact) { return std::tuple_cat(fact.key(), std::tie(fact.weight)); });
  std::size_t kept = 0;
  for (const Fact fact : facts) {
    if (kept == 0 || facts[kept - 1].key() != fact.key()) {
      facts[kept++] = fact;
      continue;
    }
    facts[kept - 1].weight += fact.weight;
    facts[kept - 1].since = std::min(facts[kept - 1].since, fact.since);
  }
  facts.resize(kept);
}

bool has_fact(std::span<const Fact> facts, Fact fact, const Relations& relations) {
  fact = in_usual_order(fact, relations);
  return std::ranges::binary_search(facts, fact.key(), {}, &Fact::key);
}

std::optional<RelationId> relation_spelt(const Relations& relations, std::string_view name) {
  auto same = std::ranges::find(relations, name, &Relation::name);  // Far quicker than folding all names.
  if (same == relations.end())
    same = std::ranges::find(relations, folded(name), [](const Relation& relation) { return folded(relation.name); });
  if (same == relations.end()) return std::nullopt;
  return static_cast<RelationId>(same - relations.begin());
}

RelationId relation_named(const Relations& relations, std::string_view name) {
  if (const auto same = relation_spelt(relations, name)) return *same;
  std::vector<RelationId> alike;
  for (RelationId relation = 0; relation < relations.size(); ++relation) {
    const std::string& own = relations[relation].name;
    if (own.substr(own.find_last_of("/#") + 1) == name) alike.push_back(relation);
  }
  if (alike.size() == 1) return alike[0];
  if (relations.empty() || relations[0].name.empty()) {
    throw InputError("there is no relation {}, as the graph names none; train with --relation COLUMN, or leave it out",
                     quote(name));
  }
  if (const auto near = nearest_word(name, names_of(relations)))
    throw InputError("there is no relation {}; did you mean {}?", quote(name), quote(*near));
  throw InputError("there is no relation {}; choose among {}", quote(name), listed(relations));
}

std::string listed(const Relations& relations) {
  constexpr std::size_t kMostListed = 20;
  std::vector<std::string> names = names_of(relations);
  names.resize(std::min(names.size(), kMostListed));
  for (std::string& name : names) name = quote(name);
  if (relations.size() > kMostListed)
    names.push_back(fmt::format("{} more, which `rwne inspect --json` lists", relations.size() - kMostListed));
  return in_words(names, "and");
}

}  // namespace rwne
