#include "rwne/graph/graph.h"

#include "rwne/support/checksum.h"

namespace rwne {

double Graph::strength(std::size_t node) const { return ArcView(*this).strength(node); }

double ArcView::strength(std::size_t node) const {
  if (weights.empty()) return static_cast<double>(degree(node));
  double sum = 0;
  for (std::uint64_t arc = offsets[node]; arc < offsets[node + 1]; ++arc) sum += weights[arc];
  return sum;
}

std::optional<std::uint64_t> ArcView::find_arc(NodeId source, NodeId target) const {
  const auto row = neighbours(source);
  const auto at = std::lower_bound(row.begin(), row.end(), target);
  if (at == row.end() || *at != target) return std::nullopt;
  return offsets[source] + static_cast<std::uint64_t>(at - row.begin());
}

NodeId Graph::add_node(std::string_view name, std::optional<KindId> kind) {
  offsets.push_back(offsets.back());
  if (kind) kinds.of.push_back(*kind);
  return names.add(name);
}

std::size_t Graph::dead_ends() const {
  std::size_t count = 0;
  for (std::size_t node = 0; node < nodes(); ++node) count += degree(node) == 0 ? 1 : 0;
  return count;
}

std::size_t Graph::bytes() const {
  return names.bytes() + std::span(offsets).size_bytes() + std::span(targets).size_bytes() +
         std::span(weights).size_bytes() + std::span(history).size_bytes() + std::span(facts).size_bytes() +
         std::span(order).size_bytes();
}

std::string Graph::checksum() const {
  Checksum sum;
  sum.add(directed ? "directed" : "undirected");
  for (std::size_t node = 0; node < nodes(); ++node) {
    sum.add(names[node]);
    sum.add(std::string(1, '\0'));
  }
  sum.add_values(std::span(offsets));
  sum.add_values(std::span(targets));
  sum.add_values(std::span(weights));
  if (!history.empty()) sum.add_values(std::span(history));
  if (relations.size() > 1) {
    for (const Relation& relation : relations) sum.add(relation.name + '\0');
    sum.add_values(std::span(facts));
  }
  return sum.hex();
}

}  // namespace rwne
