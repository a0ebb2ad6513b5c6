#include "rwne/model/exact_pairs.h"

#include <limits>

#include "rwne/model/proximity.h"
#include "rwne/support/error.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

void ExactPairs::require_small(std::size_t nodes) {
  constexpr std::size_t kMostNodes = 5000;
  if (nodes <= kMostNodes) return;
  throw InputError(
      "the exact objective scores all pairs, so it takes up to {} nodes, and this graph has {}; set "
      "loss.objective=sampled",
      kMostNodes, nodes);
}

ExactPairs::ExactPairs(const ArcView& graph, const Config& config, const Schedule& schedule) : schedule_(schedule) {
  require_small(graph.nodes());
  proximity_ = std::make_shared<Matrix>(graph.nodes(), graph.nodes());
  ThreadPool(config.thread_count()).for_each(graph.nodes(), [&](std::size_t root) {
    const std::vector<double> row = proximity_row(graph, config, static_cast<NodeId>(root));
    // A tiny entry must not round to 0, which would make it a negative.
    std::transform(row.begin(), row.end(), (*proximity_)[root], [](double entry) {
      return entry > 0 ? std::max(static_cast<float>(entry), std::numeric_limits<float>::min()) : 0;
    });
  });
}

void ExactPairs::fill(std::uint64_t step, Batch& batch) {
  const std::size_t nodes = proximity_->rows();
  schedule_.roots_of(step, batch.nodes);
  batch.roots = batch.nodes.size();
  batch.group_size = schedule_.group_size();
  batch.negatives_per_group = nodes;
  batch.pairs = batch.roots * nodes;
  for (std::size_t slot = 0; slot < batch.negatives(); ++slot) batch.nodes.push_back(static_cast<NodeId>(slot % nodes));
  batch.first_positive.assign(1, 0);
  batch.positive_weights.clear();
  batch.negative_weights.clear();
  for (std::size_t root = 0; root < batch.roots; ++root) {
    const float* row = (*proximity_)[batch.nodes[root]];
    for (NodeId node = 0; node < nodes; ++node) {
      batch.negative_weights.push_back(row[node] > 0 ? 0 : 1);
      if (row[node] == 0) continue;
      batch.nodes.push_back(node);
      batch.positive_weights.push_back(row[node]);
    }
    batch.first_positive.push_back(static_cast<std::uint32_t>(batch.positive_weights.size()));
  }
  grouper_.group(batch, nodes, schedule_.left_out());
}

}  // namespace rwne
