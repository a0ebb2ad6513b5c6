#include "rwne/sampling/walked_graph.h"

#include <cmath>

namespace rwne {
namespace {

struct MadeTables {
  std::vector<AliasEntry> arcs, negatives;
  std::vector<float> strengths, largest_weights;
};

std::shared_ptr<MadeTables> make_walk_tables(const ArcView& graph, const Config& config) {
  auto made = std::make_shared<MadeTables>();
  made->arcs.resize(graph.weights.size());
  const bool second_order = config.walk_type() == WalkType::kNode2vec;
  for (std::size_t node = 0; graph.weighted() && node < graph.nodes(); ++node) {
    const auto weights = graph.weights.subspan(graph.offsets[node], graph.degree(node));
    if (second_order) {
      made->strengths.push_back(static_cast<float>(graph.strength(node)));
      made->largest_weights.push_back(weights.empty() ? 0 : *std::max_element(weights.begin(), weights.end()));
    }
    if (!weights.empty())
      build_alias_table(weights, std::span(made->arcs).subspan(graph.offsets[node], weights.size()));
  }
  return made;
}

DrawTables views_of(const std::shared_ptr<MadeTables>& made) {
  return {made->arcs, made->strengths, made->largest_weights, made->negatives, made};
}

}  // namespace

DrawTables DrawTables::for_walks(const ArcView& graph, const Config& config) {
  return views_of(make_walk_tables(graph, config));
}

DrawTables DrawTables::for_walks_and_negatives(const ArcView& graph, const Config& config) {
  const std::shared_ptr<MadeTables> made = make_walk_tables(graph, config);
  const bool are_uniform = config.negatives.degree_power == 0 && graph.lone.empty();  // A lone node is never one.
  if (!are_uniform) made->negatives = alias_by_degree(graph, config.negatives.degree_power, 0, graph.nodes());
  return views_of(made);
}

std::vector<AliasEntry> alias_by_degree(const ArcView& graph, double power, std::size_t begin, std::size_t end) {
  std::vector<float> weights(end - begin);
  std::vector<std::uint32_t> arriving(graph.directed ? weights.size() : 0);
  for (std::size_t arc = 0; graph.directed && arc < graph.targets.size(); ++arc) {
    if (graph.targets[arc] - begin < arriving.size()) ++arriving[graph.targets[arc] - begin];
  }
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const std::size_t degree = graph.degree(begin + i) + (graph.directed ? arriving[i] : 0);
    weights[i] = degree == 0 ? 0 : static_cast<float>(std::pow(static_cast<double>(degree), power));
  }
  if (std::ranges::none_of(weights, [](float weight) { return weight > 0; })) return {};
  std::vector<AliasEntry> table(weights.size());
  build_alias_table(weights, table);
  return table;
}

}  // namespace rwne
