#include "rwne/graph/kinds.h"

#include "rwne/support/error.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::string kind_key(std::string_view name) {
  std::string key = lowercase(name);
  std::erase_if(key, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  return key;
}

}  // namespace

bool Kinds::are_two_sides() const {
  return count() == 2 && std::all_of(links.begin(), links.end(), [](KindPair link) { return link.joins(0, 1); });
}

bool Kinds::are_joined(KindId a, KindId b) const {
  return main_link().joins(a, b) ||
         std::any_of(links.begin(), links.end(), [&](KindPair link) { return link.joins(a, b); });
}

KindId Kinds::partner_of(KindId kind) const {
  for (const KindPair link : links) {
    if (link.source == kind) return link.target;
    if (link.target == kind) return link.source;
  }
  return kind == 0 ? 1 : 0;
}

std::vector<NodeId> Kinds::members(KindId kind) const {
  std::vector<NodeId> nodes;
  for (NodeId node = 0; node < of.size(); ++node) {
    if (of[node] == kind) nodes.push_back(node);
  }
  return nodes;
}

std::optional<KindId> Kinds::find(std::string_view name) const {
  for (std::size_t kind = 0; kind < count(); ++kind) {
    if (names[kind] == name) return static_cast<KindId>(kind);
  }
  for (std::size_t kind = 0; kind < count(); ++kind) {
    if (is_same_kind(names[kind], name)) return static_cast<KindId>(kind);
  }
  return std::nullopt;
}

KindId Kinds::named(const std::string& name) const {
  if (!exist())
    throw InputError("this graph has one kind of node; train with graph.sides=true if its columns hold two");
  if (const std::optional<KindId> kind = find(name)) return *kind;
  throw InputError("no kind of node is named {}; the kinds are {}", quote(name), listed());
}

std::string Kinds::listed() const { return quoted_in_words(names, "and"); }

std::string Kinds::name_for(KindId kind, std::string_view id) const {
  return prefixed ? fmt::format("{}:{}", names[kind], id) : std::string(id);
}

std::string_view Kinds::plain_id(NodeId node, std::string_view name) const {
  return prefixed ? name.substr(names[of[node]].size() + 1) : name;
}

bool is_same_kind(std::string_view a, std::string_view b) { return kind_key(a) == kind_key(b); }

bool starts_each_name(const Kinds& kinds, const Names& names) {
  for (std::size_t node = 0; node < kinds.of.size(); ++node) {
    if (!names[node].starts_with(kinds.names[kinds.of[node]] + ":")) return false;
  }
  return kinds.exist();
}

void put_kinds_in_names(Kinds& kinds, Names& names) {
  kinds.prefixed = true;
  const Names ids = std::exchange(names, {});
  for (NodeId node = 0; node < ids.size(); ++node) names.add(kinds.name_for(kinds.of[node], ids[node]));
}

Kinds kinds_by_prefix(const Names& names) {
  Kinds kinds{{}, std::vector<KindId>(names.size()), true};
  for (std::size_t node = 0; node < names.size(); ++node) {
    const std::size_t colon = names[node].find(':');
    // Addresses and times have colons too.
    if (colon == std::string_view::npos || colon == 0 || is_digit(names[node][0]) ||
        names[node].substr(colon).starts_with("://"))
      return {};
    const std::string_view prefix = names[node].substr(0, colon);
    const auto kind = std::find(kinds.names.begin(), kinds.names.end(), prefix) - kinds.names.begin();
    if (kind == limits::kKinds) return {};
    if (kind == std::ssize(kinds.names)) kinds.names.emplace_back(prefix);
    kinds.of[node] = static_cast<KindId>(kind);
  }
  return kinds.exist() ? kinds : Kinds();
}

std::vector<NodeId> nodes_called(std::string_view text, const Names& names, const Kinds& kinds,
                                 std::optional<KindId> preferred) {
  if (const std::optional<NodeId> node = names.find_maybe_escaped(text)) return {*node};
  std::vector<NodeId> nodes;
  for (std::size_t kind = 0; kinds.prefixed && kind < kinds.count(); ++kind) {
    const std::optional<NodeId> node = names.find_maybe_escaped(kinds.name_for(static_cast<KindId>(kind), text));
    if (node && preferred == kind) return {*node};
    if (node) nodes.push_back(*node);
  }
  return nodes;
}

NodeId node_called(std::string_view text, const Names& names, const Kinds& kinds, std::optional<KindId> preferred) {
  const std::vector<NodeId> nodes = nodes_called(text, names, kinds, preferred);
  if (nodes.empty()) names.fail_unknown(text);
  if (nodes.size() == 1) return nodes[0];
  std::vector<std::string> choices(nodes.size());
  std::transform(nodes.begin(), nodes.end(), choices.begin(), [&](NodeId node) { return names[node]; });
  throw UnknownNode("{} nodes have the id {}; ask for {}", nodes.size(), quote(text), quoted_in_words(choices, "or"));
}

}  // namespace rwne
