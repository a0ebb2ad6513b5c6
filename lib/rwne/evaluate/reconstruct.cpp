#include <limits>
#include <numeric>

#include "rwne/evaluate/numpy_shuffle.h"
#include "rwne/evaluate/tasks.h"
#include "rwne/kernels/dense.h"

namespace rwne {
namespace {

constexpr std::size_t kQueriesTogether = 64;
constexpr std::size_t kRowsTogether = 1024;

// Counts, for each of a query's neighbours, the rows that score at least as high.
struct Query {
  NodeId row = 0;
  std::vector<NodeId> neighbours;       // Rows.
  std::vector<float> thresholds;        // Their scores, rising.
  std::vector<std::uint64_t> reaching;  // [i]: the rows that reach exactly the first i + 1 thresholds.

  void count(float score) {
    if (score < thresholds[0]) return;
    const auto reached = std::upper_bound(thresholds.begin(), thresholds.end(), score) - thresholds.begin();
    ++reaching[static_cast<std::size_t>(reached) - 1];
  }

  double average_precision() const {
    double sum = 0;
    std::uint64_t rank = 0;
    for (std::size_t i = thresholds.size(); i-- > 0;) {
      rank += reaching[i];
      const auto found = thresholds.end() - std::lower_bound(thresholds.begin(), thresholds.end(), thresholds[i]);
      sum += static_cast<double>(found) / static_cast<double>(rank);
    }
    return sum / static_cast<double>(thresholds.size());
  }
};

// Seeded among the linked nodes in name order, so that they do not depend on a file's order.
std::vector<Query> choose_queries(const EmbeddedGraph& embedded, std::size_t most) {
  const Graph& graph = embedded.graph;
  const auto for_links = [&](const auto& visit) {
    const auto offer = [&](NodeId a, NodeId b) {
      if (embedded.row_of[a] == kNoNode || embedded.row_of[b] == kNoNode) return;
      visit(a, b);
      visit(b, a);
    };
    for (NodeId node = 0; node < graph.nodes(); ++node) {
      for (const NodeId other : graph.neighbours(node)) offer(node, other);
    }
  };
  std::vector<NodeId> query_of(graph.nodes(), kNoNode);
  std::vector<NodeId> linked;
  for_links([&](NodeId node, NodeId /*other*/) {
    if (query_of[node] == kNoNode) linked.push_back(node);
    query_of[node] = 0;
  });
  std::sort(linked.begin(), linked.end(), [&](NodeId a, NodeId b) { return graph.names[a] < graph.names[b]; });

  std::vector<Query> queries(std::min(most, linked.size()));
  const std::vector<std::uint32_t> order = numpy_permutation(linked.size(), 0);
  std::fill(query_of.begin(), query_of.end(), kNoNode);
  for (NodeId i = 0; i < queries.size(); ++i) {
    query_of[linked[order[i]]] = i;
    queries[i].row = embedded.row_of[linked[order[i]]];
  }
  for_links([&](NodeId node, NodeId other) {
    if (query_of[node] != kNoNode) queries[query_of[node]].neighbours.push_back(embedded.row_of[other]);
  });
  return queries;
}

void rank_neighbours(const EmbeddedGraph& embedded, std::span<Query> queries) {
  const ConstRows vectors = embedded.vectors;
  Matrix block(queries.size(), vectors.columns);
  std::vector<float> dots(queries.size() * kRowsTogether);
  for (std::size_t i = 0; i < queries.size(); ++i) {
    Query& query = queries[i];
    std::copy_n(vectors[query.row], vectors.columns, block[i]);
    std::sort(query.neighbours.begin(), query.neighbours.end());
    query.neighbours.erase(std::unique(query.neighbours.begin(), query.neighbours.end()), query.neighbours.end());
    for (const NodeId row : query.neighbours) {
      // By the same kernel as below, so that a neighbour reaches its own threshold exactly.
      kernels::dot_products(block.view().slice(i, i + 1), vectors.slice(row, row + 1), dots);
      query.thresholds.push_back(dots[0] * embedded.scale[row]);
    }
    std::sort(query.thresholds.begin(), query.thresholds.end());
    query.reaching.resize(query.thresholds.size());
  }
  for (std::size_t first = 0; first < vectors.rows; first += kRowsTogether) {
    const std::size_t count = std::min(kRowsTogether, vectors.rows - first);
    kernels::dot_products(block.view(), vectors.slice(first, first + count), dots);
    for (std::size_t i = 0; i < queries.size(); ++i) {
      for (std::size_t j = 0; j < count; ++j) {
        if (first + j != queries[i].row) queries[i].count(dots[i * count + j] * embedded.scale[first + j]);
      }
    }
  }
}

}  // namespace

double reconstruct(const EmbeddedGraph& embedded, const Config::Evaluate& options, ThreadPool& pool) {
  std::vector<Query> queries = choose_queries(embedded, static_cast<std::size_t>(options.queries));
  if (queries.empty()) return std::numeric_limits<double>::quiet_NaN();
  pool.for_ranges(queries.size(), kQueriesTogether, [&](std::size_t begin, std::size_t end) {
    rank_neighbours(embedded, std::span(queries).subspan(begin, end - begin));
  });
  double sum = 0;
  for (const Query& query : queries) sum += query.average_precision();
  return sum / static_cast<double>(queries.size());
}

}  // namespace rwne
