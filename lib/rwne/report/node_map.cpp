// Exact t-SNE (van der Maaten and Hinton, JMLR 2008), with equal affinities to each point's nearest neighbours.

#include "rwne/report/node_map.h"

#include <cmath>
#include <numeric>

#include "rwne/kernels/dense.h"
#include "rwne/search/scan.h"
#include "rwne/support/machine.h"
#include "rwne/support/random.h"
#include "rwne/support/thread_pool.h"

namespace rwne {
namespace {

constexpr std::size_t kNeighbours = 15;
constexpr int kExaggeratedSteps = 100;
constexpr int kSteps = 300;
constexpr float kExaggeration = 12;
constexpr float kMomentum = 0.8F;

using Pairs = std::vector<std::pair<std::size_t, std::size_t>>;

Pairs nearest_pairs(ConstRows vectors, std::span<const NodeId> rows) {
  const std::size_t count = rows.size();
  Matrix directions = Matrix::copy_of(vectors, rows);
  kernels::set_lengths(directions.view(), 1);
  const std::size_t neighbours = std::min(kNeighbours, (count + 2) / 4);
  std::vector<float> cosines(count);
  std::vector<std::size_t> order(count);
  Pairs pairs;
  for (std::size_t i = 0; i < count; ++i) {
    kernels::dot_products(directions.view().slice(i, i + 1), directions.view(), cosines);
    cosines[i] = -2;
    std::iota(order.begin(), order.end(), 0);
    std::partial_sort(order.begin(), order.begin() + static_cast<std::ptrdiff_t>(neighbours), order.end(),
                      [&](std::size_t a, std::size_t b) { return cosines[a] > cosines[b]; });
    for (std::size_t j = 0; j < neighbours; ++j) pairs.emplace_back(i, order[j]);
  }
  return pairs;
}

// The x of every point, then the y: apart, so that the loop over all pairs vectorises.
using Plane = std::array<std::vector<float>, 2>;

// A quarter of the downhill gradient.
Plane forces_on(const Plane& at, const Pairs& pairs, float exaggeration) {
  const std::size_t count = at[0].size();
  Plane force{std::vector<float>(count), std::vector<float>(count)};
  std::vector<float> closeness(count);
  for (std::size_t other = 0; other < count; ++other) {
    const float x = at[0][other];
    const float y = at[1][other];
    for (std::size_t i = 0; i < count; ++i) {
      const float dx = at[0][i] - x;
      const float dy = at[1][i] - y;
      const float kernel = 1 / (1 + dx * dx + dy * dy);
      closeness[i] += kernel;
      force[0][i] += kernel * kernel * dx;
      force[1][i] += kernel * kernel * dy;
    }
  }
  const double total =
      std::max(1e-9, std::accumulate(closeness.begin(), closeness.end(), 0.0) - static_cast<double>(count));
  for (std::vector<float>& axis : force) {
    for (float& push : axis) push /= static_cast<float>(total);
  }
  for (const auto& [a, b] : pairs) {
    const std::array gap{at[0][a] - at[0][b], at[1][a] - at[1][b]};
    const float pull = exaggeration / (2 * static_cast<float>(pairs.size())) / (1 + gap[0] * gap[0] + gap[1] * gap[1]);
    for (const std::size_t axis : {0, 1}) {
      force[axis][a] -= pull * gap[axis];
      force[axis][b] += pull * gap[axis];
    }
  }
  return force;
}

std::vector<Place> lay_out(ConstRows vectors, std::span<const NodeId> rows, const Hooks& hooks) {
  const std::size_t count = rows.size();
  const Pairs pairs = nearest_pairs(vectors, rows);
  Random random(0, Stream::kReport);
  Plane velocity{std::vector<float>(count), std::vector<float>(count)};
  Plane at = velocity;
  for (std::vector<float>& axis : at) {
    for (float& place : axis) place = static_cast<float>(random.unit() - 0.5) * 1e-2F;
  }
  for (int step = 0; step < kSteps; ++step) {
    hooks.show("mapping", static_cast<std::size_t>(step), kSteps);
    const float exaggeration = step < kExaggeratedSteps ? kExaggeration : 1;
    const float rate = static_cast<float>(count) / exaggeration;  // As Belkina et al. (2019) scale it.
    const Plane force = forces_on(at, pairs, exaggeration);
    for (const std::size_t axis : {0, 1}) {
      for (std::size_t i = 0; i < count; ++i) {
        velocity[axis][i] = kMomentum * velocity[axis][i] + rate * force[axis][i];
        at[axis][i] += velocity[axis][i];
      }
    }
  }
  std::vector<Place> places(count);
  for (std::size_t i = 0; i < count; ++i) places[i] = {at[0][i], at[1][i]};
  return places;
}

// Among those of the `nearest` that lie by the very nearest. A mean of them all could fall between two groups.
Place place_beside(std::span<const Answer> nearest, std::span<const Place> laid_out) {
  constexpr float kReach = 4;  // Of t-SNE's unit, in which neighbours lie about 1 apart.
  constexpr float kCosineScale = 0.1F;
  const Place anchor = laid_out[nearest[0].other];
  Place sum{};
  float total = 0;
  for (const auto [other, cosine] : nearest) {
    const auto [x, y] = laid_out[other];
    const float distance = std::hypot(x - anchor[0], y - anchor[1]) / kReach;
    const float weight = std::exp((cosine - nearest[0].score) / kCosineScale - distance * distance);
    sum = {sum[0] + weight * x, sum[1] + weight * y};
    total += weight;
  }
  return {sum[0] / total, sum[1] / total};
}

}  // namespace

std::vector<Place> map_to_plane(ConstRows vectors, std::span<const NodeId> rows, const Hooks& hooks) {
  constexpr std::size_t kMostLaidOut = 3000;  // That takes time quadratic in them.
  constexpr std::size_t kPlacedPerTask = 256;
  constexpr std::size_t kPlacedPerRound = 32 * kPlacedPerTask;
  constexpr std::size_t kAnchors = 5;
  const std::vector<NodeId> sample = sample_rows(rows, kMostLaidOut);
  std::vector<Place> laid_out = lay_out(vectors, sample, hooks);
  if (sample.size() == rows.size()) return laid_out;

  const Matrix anchors = Matrix::copy_of(vectors, sample);
  const std::vector<NodeId> all_anchors = all_rows(sample.size());
  std::vector<Place> places(rows.size());
  ThreadPool pool(threads_or_all_cores(0));
  for (std::size_t first = 0; first < rows.size(); first += kPlacedPerRound) {
    hooks.show("mapping", first, rows.size());
    pool.for_ranges(
        std::min(kPlacedPerRound, rows.size() - first), kPlacedPerTask, [&](std::size_t begin, std::size_t end) {
          std::vector<float> room;
          const ConstRows some = kernels::gather_directions(vectors, rows.subspan(first + begin, end - begin), room);
          const AnswerLists nearest = scan_rows(anchors.view(), all_anchors, some, kAnchors);
          for (std::size_t i = 0; i < some.rows; ++i) {
            if (!nearest[i].empty()) places[first + begin + i] = place_beside(nearest[i], laid_out);
          }
        });
  }
  return places;
}

}  // namespace rwne
