#include "rwne/input/guess/shared_numbers.h"

#include <cmath>

#include "rwne/input/guess/question.h"
#include "rwne/support/text.h"

namespace rwne {

namespace {

bool are_mostly_numbers(const Names& names) {
  const std::size_t looked_at = std::min<std::size_t>(names.size(), 1000);
  std::size_t numbers = 0;
  for (NodeId node = 0; node < looked_at; ++node) numbers += parse_count(names[node]) ? 1 : 0;
  return 2 * numbers > looked_at;
}

// The nodes that stand in one column.
struct ColumnOfIds {
  std::vector<bool> has;
  std::uint64_t count = 0;
  std::uint64_t least = UINT64_MAX;  // These two are of the ids as numbers.
  std::uint64_t most = 0;
};

std::array<ColumnOfIds, 2> columns_of(std::span<const Edge> edges, const Names& names) {
  std::array<ColumnOfIds, 2> columns{{{std::vector<bool>(names.size())}, {std::vector<bool>(names.size())}}};
  for (const auto [source, target] : edges) columns[0].has[source] = columns[1].has[target] = true;
  for (NodeId node = 0; node < names.size(); ++node) {
    const std::uint64_t number = parse_count(names[node]).value_or(UINT64_MAX);
    for (ColumnOfIds& column : columns) {
      if (!column.has[node]) continue;
      ++column.count;
      column.least = std::min(column.least, number);
      column.most = std::max(column.most, number);
    }
  }
  return columns;
}

// It spares a large graph of one kind the closer look.
bool reach_equally_far(std::span<const Edge> edges, const Names& names) {
  constexpr std::size_t kLookedAt = 10'000;
  std::array<std::uint64_t, 2> most{};
  for (std::size_t i = 0; i < edges.size(); i += edges.size() / kLookedAt + 1) {
    most[0] = std::max(most[0], parse_count(names[edges[i].source]).value_or(UINT64_MAX));
    most[1] = std::max(most[1], parse_count(names[edges[i].target]).value_or(UINT64_MAX));
  }
  const auto [shorter, longer] = std::minmax(most[0], most[1]);
  return longer - shorter <= longer / 20;
}

// One graph lists each edge from its lower end, or lists many both ways. Users and items do neither.
bool is_ordered_or_mutual(std::span<const Edge> edges, const Names& names, const std::array<ColumnOfIds, 2>& columns) {
  std::array<bool, 2> has_order{};
  std::vector<Edge> reversible;
  for (const Edge edge : edges) {
    has_order[parse_count(names[edge.source]) < parse_count(names[edge.target]) ? 1 : 0] = true;
    if (columns[1].has[edge.source] && columns[0].has[edge.target]) reversible.push_back(edge);
  }
  std::ranges::sort(reversible, std::less());
  reversible.erase(std::unique(reversible.begin(), reversible.end()), reversible.end());
  const auto mutual = static_cast<double>(std::ranges::count_if(reversible, [&](Edge edge) {
    return std::binary_search(reversible.begin(), reversible.end(), Edge{edge.target, edge.source});
  }));
  return !has_order[0] || !has_order[1] || mutual > 0.6 * static_cast<double>(reversible.size());
}

// Two tables are each numbered from the start, and one ends well before the other. The ids of both come again.
bool are_numbered_apart(std::span<const Edge> edges, const Names& names) {
  constexpr std::size_t kLeastEdges = 30;
  constexpr std::uint64_t kLeastIds = 5;
  if (edges.size() < kLeastEdges || reach_equally_far(edges, names)) return false;
  const std::array<ColumnOfIds, 2> columns = columns_of(edges, names);
  const auto& [shorter, longer] = std::ranges::minmax(columns[0], columns[1], {}, &ColumnOfIds::most);
  const std::uint64_t shared = shorter.count + longer.count - std::min(names.size(), shorter.count + longer.count);
  std::uint64_t beyond = 0;
  for (NodeId node = 0; node < names.size(); ++node) beyond += parse_count(names[node]) > shorter.most ? 1 : 0;
  const bool is_dense = shorter.count >= kLeastIds && 10 * shorter.count >= 7 * (shorter.most - shorter.least);
  const bool come_again = 3 * longer.count <= 2 * edges.size() && 2 * shorter.count <= edges.size();
  return longer.most != UINT64_MAX && shared > 0 && is_dense && come_again && beyond >= kLeastIds &&
         10 * beyond >= shorter.count && !is_ordered_or_mutual(edges, names, columns);
}

// "196 242 3 881250949", as MovieLens has it, or a user who seems to rate themselves.
bool are_ratings(const EdgeTable& edges, const GraphBuilder& builder) {
  if (!edges.columns.weight) return false;
  const Cells grades = edges.cells(*edges.columns.weight);
  const bool are_stars = grades.all([](std::string_view cell) {
    const double halves = 2 * parse_number(cell).value_or(NAN);
    return halves == std::floor(halves) && halves <= 10;
  });
  const bool reach_top = grades.any([](std::string_view cell) { return parse_number(cell) >= 4; });
  const bool rates_itself = grades.distinct().size() > 2 && builder.cleanup().self_loops > 0;
  return are_stars && reach_top && (rates_itself || edges.cells(*edges.columns.weight + 1).moments());
}

// Columns of one kind have many names in common. Two kinds may have a few, as Chicago is a band and an album.
bool share_few_names(std::span<const Edge> edges, const Names& names) {
  const std::array<ColumnOfIds, 2> columns = columns_of(edges, names);
  std::uint64_t shared = 0;
  for (NodeId node = 0; node < names.size(); ++node) shared += columns[0].has[node] && columns[1].has[node] ? 1 : 0;
  return 10 * shared < std::min(columns[0].count, columns[1].count);
}

}  // namespace

void ask_if_kinds_were_merged(const EdgeTable& edges, GraphBuilder& builder) {
  if (edges.options.sides || (builder.has_sides() && !builder.sides_were_withdrawn())) return;
  const bool are_numbers = are_mostly_numbers(builder.names());
  std::string doubt;
  if (builder.sides_were_withdrawn()) {
    // Linked tables settle their kinds with each other.
    if (edges.options.has_links || (!are_numbers && !share_few_names(builder.edges(), builder.names()))) return;
    doubt = fmt::format("an id stands in both {} and {}, and may be one node or two",
                        quote(edges.header()[edges.columns.source]), quote(edges.header()[edges.columns.target]));
  } else if (are_numbers && find_end_columns(edges.header()).empty() && !edges.options.has_links &&
             (are_numbered_apart(builder.edges(), builder.names()) ||
              (are_ratings(edges, builder) && (builder.cleanup().self_loops > 0 || builder.sides_of_ends().empty())))) {
    doubt = "these look like numbered users and items, where user 1 and item 1 are two nodes";
  } else {
    return;
  }
  throw OpenQuestion(
      edges.table.name(),
      doubt + "; set graph.sides=true if the columns hold two kinds of node, or graph.sides=false if they hold one",
      {{"graph.sides", "true"}});
}

}  // namespace rwne
