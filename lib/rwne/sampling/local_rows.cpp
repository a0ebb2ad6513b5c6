#include "rwne/sampling/local_rows.h"

namespace rwne {

void LocalRows::fill(std::uint64_t step, Batch& batch) {
  source_->fill(step, batch);
  batch.ghosts.clear();
  batch.ghosts_before = 0;
  for (NodeId& node : batch.nodes) node -= static_cast<NodeId>(first_);
  for (std::size_t i = 0; i < batch.rows.size(); ++i) {
    const auto node = static_cast<NodeId>(batch.rows[i]);
    batch.rows[i] -= static_cast<std::int64_t>(first_);
    if (node >= first_ && node < first_ + count_) continue;
    const auto row = static_cast<NodeId>(count_ + batch.ghosts.size());
    batch.ghosts.push_back(node);
    batch.ghosts_before += node < first_ ? 1 : 0;
    batch.rows[i] = row;
    for (std::size_t use = batch.first_use[i]; use < batch.first_use[i + 1]; ++use) batch.nodes[batch.uses[use]] = row;
  }
}

}  // namespace rwne
