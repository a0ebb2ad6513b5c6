#pragma once

// A *kind* is a sort of node, such as author or paper. One table of two kinds makes a *two-sided* graph, and linked
// tables make a graph of any number of kinds.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "rwne/graph/names.h"

namespace rwne {

using KindId = std::uint8_t;

struct KindPair {
  KindId source = 0;
  KindId target = 1;

  bool joins(KindId a, KindId b) const { return (source == a && target == b) || (source == b && target == a); }
  bool operator==(const KindPair&) const = default;
};

struct Kinds {
  std::vector<std::string> names = std::vector<std::string>(2);
  std::vector<KindId> of;         // [nodes]; empty where the graph knows no kinds.
  bool prefixed = false;          // Each node's name starts with its kind's name and a colon.
  std::vector<KindPair> links{};  // What linked tables join, the graph's own table first. Empty without linked tables.

  bool exist() const { return !of.empty(); }
  std::size_t count() const { return exist() ? names.size() : 0; }
  /// A graph that knows no kinds counts as one.
  KindId kind_of(NodeId node) const { return exist() ? of[node] : 0; }
  bool are_linked_tables() const { return !links.empty(); }
  /// Whether there are two kinds, and every edge joins one of each.
  bool are_two_sides() const;
  /// What the graph's own table joins. Edges are held out of it, and recommending is fitted on it.
  KindPair main_link() const { return links.empty() ? KindPair{} : links[0]; }
  /// Whether an edge between these nodes would be of the sort that the graph's own table has.
  bool is_main_edge(NodeId a, NodeId b) const { return links.empty() || main_link().joins(of[a], of[b]); }
  /// Whether a table joins nodes of these kinds.
  bool are_joined(KindId a, KindId b) const;
  /// The kind at the other end of the first table that has `kind`.
  KindId partner_of(KindId kind) const;

  std::vector<NodeId> members(KindId kind) const;
  std::optional<KindId> find(std::string_view name) const;
  /// Throws InputError, with the choices, if no kind has this name.
  KindId named(const std::string& name) const;
  /// Such as "paper, author and venue".
  std::string listed() const;

  /// What the node of this kind and id is called.
  std::string name_for(KindId kind, std::string_view id) const;
  /// The id of `node` as its table had it. `name` is its name.
  std::string_view plain_id(NodeId node, std::string_view name) const;

  bool operator==(const Kinds&) const = default;
};

/// Whether two names mean one kind. Letter case, spaces, hyphens and underscores do not count.
bool is_same_kind(std::string_view a, std::string_view b);

/// Whether each of `names` starts with the name of its kind and a colon.
bool starts_each_name(const Kinds& kinds, const Names& names);

/// Makes that so, for `names` that are plain ids.
void put_kinds_in_names(Kinds& kinds, Names& names);

/// The kinds that names such as author:7 show. None unless every name has one of a few prefixes.
Kinds kinds_by_prefix(const Names& names);

/// The nodes that `text` may stand for: the one of that name, or else those with that plain id. Of these, one of the
/// `preferred` kind stands alone.
std::vector<NodeId> nodes_called(std::string_view text, const Names& names, const Kinds& kinds,
                                 std::optional<KindId> preferred = {});
/// The only one of those. Throws UnknownNode with the choices, or with the nearest names.
NodeId node_called(std::string_view text, const Names& names, const Kinds& kinds, std::optional<KindId> preferred = {});

}  // namespace rwne
