#pragma once

// What a graph has forgotten. Old exports and node tables still have it, and must not bring it back. So a run keeps a
// hash of each name or pair, with the time of the newest row that it had then.

#include "rwne/graph/graph.h"

namespace rwne {

struct Forgotten {
  struct Mark {
    std::uint64_t hash;
    double time;
  };
  std::vector<Mark> marks;  // Sorted by hash, without repeats.

  /// What stands for a node, whether or not its graph has the kinds in its names.
  static std::string key_of(const Kinds& kinds, KindId kind, std::string_view id);
  static std::string key_of(const Graph& graph, NodeId node);
  /// Of a pair of such keys.
  static std::string key_of(const std::string& source, const std::string& target, bool directed);

  bool empty() const { return marks.empty(); }
  void add(std::span<const std::string> keys, double time);
  std::optional<double> time_of(std::string_view key) const;
  /// Whether `text` is the name or the plain id of a forgotten node.
  bool has_node_called(std::string_view text, const Kinds& kinds) const;
};

}  // namespace rwne
