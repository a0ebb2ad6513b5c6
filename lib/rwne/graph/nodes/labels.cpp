#include "rwne/graph/nodes/labels.h"

#include <algorithm>
#include <numeric>

#include "rwne/support/error.h"

namespace rwne {

void LabelsBuilder::add(std::string_view node, std::string_view label) {
  pairs_.emplace_back(labels_.nodes.add(node), labels_.classes.add(label));
}

Labels LabelsBuilder::build() {
  if (pairs_.empty()) throw ContentError("no labels; give rows of a node and its labels, or set labels.separator");
  std::sort(pairs_.begin(), pairs_.end());
  pairs_.erase(std::unique(pairs_.begin(), pairs_.end()), pairs_.end());
  labels_.offsets.assign(labels_.nodes.size() + 1, 0);
  for (const auto& [node, label] : pairs_) {
    ++labels_.offsets[node + 1];
    labels_.members.push_back(label);
  }
  std::partial_sum(labels_.offsets.begin(), labels_.offsets.end(), labels_.offsets.begin());
  return std::move(labels_);
}

}  // namespace rwne
