

#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include "rwne/evaluate/tasks.h"
#include "rwne/search/kmeans.h"

namespace rwne {
namespace {

template <typename KeyAt>
double entropy(std::size_t count, const KeyAt& key_at) {
  std::map<std::uint64_t, double> shares;
  for (std::size_t i = 0; i < count; ++i) shares[key_at(i)] += 1;
  double sum = 0;
  for (const auto& share : shares)
    sum -= share.second / static_cast<double>(count) * std::log(share.second / static_cast<double>(count));
  return sum;
}

}  // namespace

double normalised_mutual_information(std::span<const NodeId> a, std::span<const NodeId> b) {
  const double apart =
      entropy(a.size(), [&](std::size_t i) { return a[i]; }) + entropy(b.size(), [&](std::size_t i) { return b[i]; });
  const double joint = entropy(a.size(), [&](std::size_t i) { return std::uint64_t{a[i]} << 32 | b[i]; });
  return apart == 0 ? 1 : std::max(0.0, 2 * (apart - joint) / apart);
}

Spread cluster(std::span<const LabelledVector> nodes, std::size_t classes, const Config::Evaluate& options,
               ThreadPool& pool, const Hooks& hooks) {
  Matrix points(nodes.size(), nodes[0].vector.size());
  std::vector<NodeId> truth;
  for (const LabelledVector& node : nodes) {
    std::copy(node.vector.begin(), node.vector.end(), points[truth.size()]);
    truth.push_back(node.classes[0]);
  }
  const KMeans kmeans(std::move(points), pool);
  std::vector<double> scores(repeats_for(options, nodes.size(), classes));
  for (std::size_t repeat = 0; repeat < scores.size(); ++repeat) {
    const auto show = [&](std::size_t done, std::size_t all) {
      hooks.show("scoring clustering", repeat * all + done, scores.size() * all);
    };
    const std::vector<NodeId> found =
        kmeans.run(std::min(classes, nodes.size()), Random(0, Stream::kEvaluate).fork(repeat), show);
    scores[repeat] = normalised_mutual_information(truth, found);
  }
  return spread_of(scores);
}

}  // namespace rwne
