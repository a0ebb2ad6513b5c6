#include "rwne/graph/changes/forgotten.h"

#include "rwne/support/checksum.h"

namespace rwne {

std::string Forgotten::key_of(const Kinds& kinds, KindId kind, std::string_view id) {
  return kinds.exist() ? kinds.names[kind] + ':' + std::string(id) : std::string(id);
}

std::string Forgotten::key_of(const Graph& graph, NodeId node) {
  return key_of(graph.kinds, graph.kinds.kind_of(node), graph.kinds.plain_id(node, graph.names[node]));
}

std::string Forgotten::key_of(const std::string& source, const std::string& target, bool directed) {
  return directed || source < target ? source + '\0' + target : target + '\0' + source;
}

void Forgotten::add(std::span<const std::string> keys, double time) {
  marks.reserve(marks.size() + keys.size());
  for (const std::string& key : keys) marks.push_back({hash_text(key), time});
  std::ranges::sort(marks, {}, [](const Mark& mark) { return std::pair(mark.hash, -mark.time); });
  const auto are_same = [](const Mark& a, const Mark& b) { return a.hash == b.hash; };
  marks.erase(std::unique(marks.begin(), marks.end(), are_same), marks.end());
}

std::optional<double> Forgotten::time_of(std::string_view key) const {
  const std::uint64_t hash = hash_text(key);
  const auto mark = std::ranges::lower_bound(marks, hash, {}, &Mark::hash);
  return mark != marks.end() && mark->hash == hash ? std::optional(mark->time) : std::nullopt;
}

bool Forgotten::has_node_called(std::string_view text, const Kinds& kinds) const {
  for (std::size_t kind = 0; kind < kinds.count(); ++kind) {
    if (time_of(key_of(kinds, static_cast<KindId>(kind), text))) return true;
  }
  // An id that only a table had is of no known kind.
  return time_of(text) || (kinds.prefixed && time_of(text.substr(text.find(':') + 1)));
}

}  // namespace rwne
