#include "rwne/query/logistic.h"

#include <deque>
#include <limits>
#include <numeric>

#include "rwne/kernels/dense.h"
#include "rwne/kernels/linear_algebra.h"

namespace rwne {
namespace {

constexpr std::size_t kChunkRows = 256;
constexpr std::size_t kClassesTogether = 64;
constexpr std::size_t kPartialSums = 16;
constexpr std::size_t kRemembered = 10;
constexpr int kMostEvaluations = 200;
constexpr double kTolerance = 3e-6;       // Of the objective: the gain that a further step promises.
constexpr double kUsualCurvature = 0.03;  // Of one example's loss.

using Point = std::vector<double>;

double dot_of(const Point& a, const Point& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

void add_multiple(Point& to, double factor, const Point& other) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += factor * other[i];
}

// L-BFGS with backtracking, turned inside out: the caller evaluates trial() and tells it what it found.
class Minimiser {
 public:
  explicit Minimiser(std::size_t size) : best_(size), trial_(size) {}
  const Point& trial() const { return trial_; }
  const Point& best() const { return best_; }
  bool is_done() const { return is_done_; }

  void tell(double value, Point gradient) {
    if (!gradient_.empty() && !(value <= value_ + 1e-4 * step_ * dot_of(gradient_, direction_))) {
      step_ /= 3;
      is_done_ = step_ < 1e-4;
    } else {
      accept(value, std::move(gradient));
    }
    trial_ = best_;
    add_multiple(trial_, step_, direction_);
  }

 private:
  struct Change {
    Point of_point, of_gradient;
    double product;
  };

  void accept(double value, Point gradient) {
    if (!gradient_.empty()) {
      Change change{trial_, gradient, 0};
      add_multiple(change.of_point, -1, best_);
      add_multiple(change.of_gradient, -1, gradient_);
      change.product = dot_of(change.of_point, change.of_gradient);
      if (change.product > 0) changes_.push_front(std::move(change));
      if (changes_.size() > kRemembered) changes_.pop_back();
    }
    best_ = trial_;
    value_ = value;
    gradient_ = std::move(gradient);
    choose_direction();
    step_ = 1;
    is_done_ = -dot_of(gradient_, direction_) <= kTolerance * value_;
  }

  void choose_direction() {
    direction_ = gradient_;
    std::vector<double> shares;
    for (const Change& change : changes_) {
      shares.push_back(dot_of(change.of_point, direction_) / change.product);
      add_multiple(direction_, -shares.back(), change.of_gradient);
    }
    const double scale = changes_.empty()
                             ? 4 * kUsualCurvature
                             : changes_[0].product / dot_of(changes_[0].of_gradient, changes_[0].of_gradient);
    for (double& part : direction_) part *= scale;
    for (std::size_t i = changes_.size(); i-- > 0;) {
      add_multiple(direction_, shares[i] - dot_of(changes_[i].of_gradient, direction_) / changes_[i].product,
                   changes_[i].of_point);
    }
    for (double& part : direction_) part = -part;
  }

  Point best_, trial_, gradient_, direction_;
  double value_ = 0;
  double step_ = 1;
  std::deque<Change> changes_;
  bool is_done_ = false;
};

// The examples, in coordinates v with w = map × v, in which the objective is about equally curved in all directions.
class Examples {
 public:
  Examples(std::span<const LabelledVector> nodes, std::size_t classes, ThreadPool& pool)
      : width_((nodes[0].vector.size() + 8) / 8 * 8),
        rows_(nodes.size(), width_),
        columns_(chunks() * width_, kChunkRows),
        map_(width_),
        counts_(classes),
        member_sums_(classes),
        pool_(pool) {
    for (std::size_t i = 0; i < nodes.size(); ++i)
      *std::copy(nodes[i].vector.begin(), nodes[i].vector.end(), rows_[i]) = 1;
    kernels::Square curvature = kernels::inner_products(rows_.view(), rows_.view(), pool);
    for (double& value : curvature.values) value *= kUsualCurvature;
    for (std::size_t i = 0; i < width_; ++i) curvature(i, i) = curvature(i, i) * (1 + 1e-4) + 1;
    map_ = kernels::whitening_map(curvature);
    kernels::apply_map(rows_.view(), map_, pool);
    pool.for_each(chunks(), [&](std::size_t chunk) {
      kernels::transpose(rows_of(chunk), columns_.view().slice(chunk * width_, (chunk + 1) * width_));
    });
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      for (const NodeId label : nodes[i].classes) {
        ++counts_[label];
        member_sums_[label].resize(width_);
        for (std::size_t j = 0; j < width_; ++j) member_sums_[label][j] += rows_[i][j];
      }
    }
  }

  std::size_t width() const { return width_; }
  std::size_t count(std::size_t label) const { return counts_[label]; }

  Point weights_at(const Point& point) const {
    Point weights(width_);
    for (std::size_t i = 0; i < width_; ++i) {
      for (std::size_t j = i; j < width_; ++j) weights[i] += map_(i, j) * point[j];
    }
    return weights;
  }

  // The loss is Σ log(1 + eᵐ) over all examples, less the margins m of the class's members.
  void evaluate(std::span<const std::pair<std::size_t, Minimiser*>> active) const {
    Matrix trials(active.size(), width_);
    for (std::size_t k = 0; k < active.size(); ++k) std::copy_n(active[k].second->trial().begin(), width_, trials[k]);
    std::vector<Point> parts(kPartialSums, Point(active.size() * (width_ + 1)));
    pool_.for_each(kPartialSums, [&](std::size_t part) { add_chunks(part, trials.view(), parts[part]); });
    for (std::size_t part = 1; part < kPartialSums; ++part) add_multiple(parts[0], 1, parts[part]);
    pool_.for_each(active.size(), [&](std::size_t k) {
      const auto& [label, minimiser] = active[k];
      const Point point(trials[k], trials[k + 1]);
      const Point weights = weights_at(point);
      Point gradient(&parts[0][k * width_], &parts[0][(k + 1) * width_]);
      add_multiple(gradient, -1, member_sums_[label]);
      for (std::size_t i = 0; i < width_; ++i) {
        for (std::size_t j = i; j < width_; ++j) gradient[j] += map_(i, j) * weights[i];
      }
      minimiser->tell(
          parts[0][active.size() * width_ + k] - dot_of(point, member_sums_[label]) + dot_of(weights, weights) / 2,
          gradient);
    });
  }

 private:
  std::size_t chunks() const { return (rows_.rows() + kChunkRows - 1) / kChunkRows; }
  ConstRows rows_of(std::size_t chunk) const {
    return rows_.view().slice(chunk * kChunkRows, std::min(rows_.rows(), (chunk + 1) * kChunkRows));
  }

  // `sums` holds each class's gradient, and then each one's loss.
  void add_chunks(std::size_t part, ConstRows trials, Point& sums) const {
    std::vector<float> margins(trials.rows * kChunkRows), chances(margins.size()), gradients(trials.rows * width_);
    for (std::size_t chunk = part; chunk < chunks(); chunk += kPartialSums) {
      const std::size_t count = rows_of(chunk).rows;
      kernels::dot_products(trials, rows_of(chunk), margins);
      for (std::size_t k = 0; k < trials.rows; ++k) {
        sums[gradients.size() + k] += kernels::sigmoids_and_loss({&margins[k * count], count});
        std::copy_n(&margins[k * count], count, &chances[k * kChunkRows]);
      }
      kernels::dot_products({chances.data(), trials.rows, kChunkRows},
                            columns_.view().slice(chunk * width_, (chunk + 1) * width_), gradients);
      for (std::size_t i = 0; i < gradients.size(); ++i) sums[i] += gradients[i];
    }
  }

  std::size_t width_;  // The vector, the constant, and zeros up to a multiple of 8.
  Matrix rows_;
  Matrix columns_;  // Each chunk of rows, transposed.
  kernels::Square map_;
  std::vector<std::size_t> counts_;
  std::vector<Point> member_sums_;
  ThreadPool& pool_;
};

}  // namespace

LogisticModel::LogisticModel(std::span<const LabelledVector> nodes, std::size_t classes, ThreadPool& pool,
                             const std::function<void(std::size_t)>& show)
    : weights_(classes, nodes[0].vector.size()), intercepts_(classes) {
  const Examples examples(nodes, classes, pool);
  for (std::size_t first = 0; first < classes; first += kClassesTogether) {
    std::vector<Minimiser> minimisers(std::min(kClassesTogether, classes - first), Minimiser(examples.width()));
    std::vector<std::pair<std::size_t, Minimiser*>> active;
    for (std::size_t label = first; label < first + minimisers.size(); ++label) {
      if (examples.count(label) == 0) intercepts_[label] = std::numeric_limits<float>::lowest();
      if (examples.count(label) == nodes.size()) intercepts_[label] = std::numeric_limits<float>::max();
      if (intercepts_[label] == 0) active.emplace_back(label, &minimisers[label - first]);
    }
    for (int evaluation = 0; evaluation < kMostEvaluations && !active.empty(); ++evaluation) {
      examples.evaluate(active);
      std::erase_if(active, [](const auto& entry) { return entry.second->is_done(); });
      show(first + minimisers.size() - active.size());
    }
    for (std::size_t k = 0; k < minimisers.size(); ++k) {
      const Point weights = examples.weights_at(minimisers[k].best());
      std::copy_n(weights.begin(), weights_.columns(), weights_[first + k]);
      intercepts_[first + k] += static_cast<float>(weights[weights_.columns()]);
    }
  }
}

void LogisticModel::predict(std::span<const LabelledVector> nodes, ThreadPool& pool,
                            const std::function<void(std::size_t, std::span<const float>)>& visit) const {
  const std::size_t classes = intercepts_.size();
  pool.for_ranges(nodes.size(), 64, [&](std::size_t begin, std::size_t end) {
    std::vector<float> rows;
    for (std::size_t i = begin; i < end; ++i) rows.insert(rows.end(), nodes[i].vector.begin(), nodes[i].vector.end());
    std::vector<float> margins((end - begin) * classes);
    kernels::dot_products({rows.data(), end - begin, weights_.columns()}, weights_.view(), margins);
    for (std::size_t i = begin; i < end; ++i) {
      const std::span<float> own = std::span(margins).subspan((i - begin) * classes, classes);
      std::transform(own.begin(), own.end(), intercepts_.begin(), own.begin(), std::plus<>());
      visit(i, own);
    }
  });
}

}  // namespace rwne
