#include "rwne/vectors/vectors.h"

#include "rwne/kernels/dense.h"
#include "rwne/support/text.h"

namespace rwne {

std::optional<NodeId> Vectors::find(std::string_view name) const {
  const auto row = names.find(name);
  return row ? row : names.find(percent_escape(name, true));
}

NodeId Vectors::row_of(std::string_view name) const {
  const auto row = find(name);
  if (!row) names.fail_unknown(name);
  return *row;
}

std::vector<Neighbour> most_similar(const Vectors& vectors, NodeId row, std::size_t top) {
  const ConstRows all = vectors.values.view();
  std::vector<float> dots(all.rows);
  kernels::dot_products(all.slice(row, row + 1), all, dots);
  const std::vector<float> inverse_norms = kernels::inverse_norms(all);
  std::vector<Neighbour> others;
  for (NodeId other = 0; other < all.rows; ++other) {
    if (other != row) others.push_back({other, dots[other] * inverse_norms[other] * inverse_norms[row]});
  }
  const auto end = others.begin() + static_cast<std::ptrdiff_t>(std::min(top, others.size()));
  std::partial_sort(others.begin(), end, others.end(), [](Neighbour a, Neighbour b) {
    return a.cosine > b.cosine || (a.cosine == b.cosine && a.row < b.row);
  });
  others.erase(end, others.end());
  return others;
}

}  // namespace rwne
