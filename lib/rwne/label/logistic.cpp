#include "rwne/label/logistic.h"

#include <Eigen/Core>
#include <limits>

#include "rwne/kernels/dense.h"
#include "rwne/kernels/linear_algebra.h"
#include "rwne/label/minimiser.h"

namespace rwne {
namespace {

constexpr std::size_t kChunkRows = 256;       // A chunk of examples and its margins stay in cache.
constexpr std::size_t kClassesTogether = 64;  // Bounds the memory of their histories.
constexpr std::size_t kGradientParts = 16;    // Fixed, so that the order of a sum does not depend on the threads.
constexpr int kMostEvaluations = 200;
constexpr double kUsualCurvature = 0.03;  // Of one example's loss.
constexpr double kMostCurvature = 0.25;   // Of the same, at the start, where every chance is one half.

using Point = Minimiser::Point;

Point point_of(std::span<const float> values) {
  return Eigen::Map<const Eigen::VectorXf>(values.data(), std::ssize(values)).cast<double>();
}

// The examples, in coordinates v with w = map × v, in which the objective is about equally curved in all directions.
class Examples {
 public:
  Examples(std::span<const LabelledVector> nodes, std::size_t classes, ThreadPool& pool)
      : width_(kernels::in_whole_registers(nodes[0].vector.size() + 1)),
        rows_(nodes.size(), width_),
        columns_(chunks() * width_, kChunkRows),
        counts_(classes),
        member_sums_(Eigen::MatrixXd::Zero(width(), static_cast<Eigen::Index>(classes))),
        pool_(pool) {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      std::copy(nodes[i].vector.begin(), nodes[i].vector.end(), rows_[i]);
      rows_[i][nodes[i].vector.size()] = 1;  // Its weight is the intercept.
    }
    even_out_curvature();
    pool.for_each(chunks(), [&](std::size_t chunk) {
      kernels::transpose(rows_of(chunk), columns_.view().slice(chunk * width_, (chunk + 1) * width_));
    });
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      for (const NodeId label : nodes[i].classes) {
        ++counts_[label];
        member_sums_.col(label) += point_of(rows_.view().row(i));
      }
    }
  }

  Eigen::Index width() const { return static_cast<Eigen::Index>(width_); }
  std::size_t count(std::size_t label) const { return counts_[label]; }
  Point weights_at(const Point& point) const { return map_ * point; }

  // The loss is Σ log(1 + eᵐ) over all examples, less the margins m of the class's members.
  void evaluate(std::span<const std::pair<std::size_t, Minimiser*>> active) const {
    Matrix trials(active.size(), width_);
    for (std::size_t k = 0; k < active.size(); ++k) std::copy_n(active[k].second->trial().data(), width_, trials[k]);
    std::vector<Sums> parts(kGradientParts);
    pool_.for_each(kGradientParts, [&](std::size_t part) { parts[part] = sum_chunks(part, trials.view()); });
    Sums& all = parts[0];
    for (const Sums& part : std::span(parts).subspan(1)) {
      all.gradients += part.gradients;
      all.losses += part.losses;
    }
    pool_.for_each(active.size(), [&](std::size_t k) {
      const auto [label, minimiser] = active[k];
      const Point point = point_of(trials.view().row(k));
      const Point weights = weights_at(point);
      const Point members = member_sums_.col(label);
      const double loss = all.losses[k] - point.dot(members) + weights.squaredNorm() / 2;
      minimiser->tell(loss, all.gradients.col(k) - members + map_.transpose() * weights);
    });
  }

 private:
  struct Sums {
    Eigen::MatrixXd gradients;  // A column for each class.
    Eigen::VectorXd losses;
  };

  std::size_t chunks() const { return (rows_.rows() + kChunkRows - 1) / kChunkRows; }
  ConstRows rows_of(std::size_t chunk) const {
    return rows_.view().slice(chunk * kChunkRows, std::min(rows_.rows(), (chunk + 1) * kChunkRows));
  }

  void even_out_curvature() {
    constexpr double kRoundingMargin = 1e-4;  // Keeps the matrix positive definite in spite of its float32 sums.
    constexpr double kPenaltyCurvature = 1;   // Of ½|w|².
    kernels::Square curvature = kernels::inner_products(rows_.view(), rows_.view(), pool_);
    for (double& value : curvature.values) value *= kUsualCurvature;
    for (std::size_t i = 0; i < width_; ++i)
      curvature(i, i) = curvature(i, i) * (1 + kRoundingMargin) + kPenaltyCurvature;
    const kernels::Square map = kernels::whitening_map(curvature);
    kernels::apply_map(rows_.view(), map, pool_);
    map_ = Eigen::MatrixXd::Map(map.values.data(), width(), width()).transpose();  // Eigen goes column after column.
  }

  // Over every kGradientParts-th chunk, from the chunk `part` on.
  Sums sum_chunks(std::size_t part, ConstRows trials) const {
    const auto classes = static_cast<Eigen::Index>(trials.rows);
    Sums sums{Eigen::MatrixXd::Zero(width(), classes), Eigen::VectorXd::Zero(classes)};
    std::vector<float> margins(trials.rows * kChunkRows);
    std::vector<float> chances(margins.size());
    std::vector<float> gradients(trials.rows * width_);
    for (std::size_t chunk = part; chunk < chunks(); chunk += kGradientParts) {
      const std::size_t count = rows_of(chunk).rows;
      kernels::dot_products(trials, rows_of(chunk), margins);
      for (std::size_t k = 0; k < trials.rows; ++k) {
        sums.losses[k] += kernels::sigmoids_and_loss({&margins[k * count], count});
        std::copy_n(&margins[k * count], count, &chances[k * kChunkRows]);
      }
      kernels::dot_products({chances.data(), trials.rows, kChunkRows},
                            columns_.view().slice(chunk * width_, (chunk + 1) * width_), gradients);
      sums.gradients += Eigen::MatrixXf::Map(gradients.data(), width(), classes).cast<double>();
    }
    return sums;
  }

  std::size_t width_;  // The vector, the constant, and zeros to fill the last register.
  Matrix rows_;
  Matrix columns_;  // Each chunk of rows, transposed.
  Eigen::MatrixXd map_;
  std::vector<std::size_t> counts_;
  Eigen::MatrixXd member_sums_;  // A column for each class.
  ThreadPool& pool_;
};

}  // namespace

LogisticModel::LogisticModel(std::span<const LabelledVector> nodes, std::size_t classes, ThreadPool& pool,
                             const std::function<void(std::size_t)>& show)
    : weights_(classes, nodes[0].vector.size()), intercepts_(classes) {
  const Examples examples(nodes, classes, pool);
  for (std::size_t first = 0; first < classes; first += kClassesTogether) {
    std::vector<Minimiser> minimisers(std::min(kClassesTogether, classes - first),
                                      Minimiser(Point::Zero(examples.width()), kUsualCurvature / kMostCurvature));
    std::vector<std::pair<std::size_t, Minimiser*>> active;
    for (std::size_t label = first; label < first + minimisers.size(); ++label) {
      if (examples.count(label) == 0) {
        intercepts_[label] = std::numeric_limits<float>::lowest();
      } else if (examples.count(label) == nodes.size()) {
        intercepts_[label] = std::numeric_limits<float>::max();
      } else {
        active.emplace_back(label, &minimisers[label - first]);
      }
    }
    for (int evaluation = 0; evaluation < kMostEvaluations && !active.empty(); ++evaluation) {
      examples.evaluate(active);
      std::erase_if(active, [](const auto& entry) { return entry.second->is_done(); });
      show(first + minimisers.size() - active.size());
    }
    for (std::size_t k = 0; k < minimisers.size(); ++k) {
      const Point weights = examples.weights_at(minimisers[k].best());
      std::copy_n(weights.data(), weights_.columns(), weights_[first + k]);
      intercepts_[first + k] += static_cast<float>(weights[weights_.columns()]);
    }
  }
}

void LogisticModel::predict(std::span<const LabelledVector> nodes, ThreadPool& pool,
                            const std::function<void(std::size_t, std::span<const float>)>& visit) const {
  constexpr std::size_t kPredictionsPerTask = 64;
  const std::size_t classes = intercepts_.size();
  pool.for_ranges(nodes.size(), kPredictionsPerTask, [&](std::size_t begin, std::size_t end) {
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
