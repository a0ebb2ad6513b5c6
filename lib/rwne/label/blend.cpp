#include "rwne/label/blend.h"

#include "rwne/kernels/dense.h"
#include "rwne/label/eigen_rows.h"
#include "rwne/label/minimiser.h"

namespace rwne {
namespace {

// The penalties, each on half a square.
constexpr double kOtherProportions = 40;
// Past this square, that one grows only as a logarithm: noise moves the weights little, and proof far.
constexpr double kSmallTurn = 0.1;
constexpr double kOtherWeights = 0.5;  // It also holds their sum.
constexpr double kOtherBiases = 3;

// Turns `margins` into the loss's derivatives, and returns the loss.
double blend_loss(EigenRows& margins, const EigenRows& truth, Target target) {
  auto values = margins.array();
  const auto sum_of = [](const auto& cells) { return cells.rowwise().sum().template cast<double>().sum(); };
  if (target == Target::kNumber) {
    // The likelihood of normal errors whose variance is fitted too.
    constexpr double kLeastVariance = 1e-3;
    values -= truth.array();
    const auto rows = static_cast<double>(margins.rows());
    const double variance = sum_of(values.square()) / rows + kLeastVariance;
    values /= static_cast<float>(variance);
    return rows / 2 * std::log(variance / kLeastVariance);
  }
  if (target == Target::kOneClass) margins.colwise() -= margins.rowwise().maxCoeff().eval();
  double loss = -sum_of(values * truth.array());
  if (target == Target::kOneClass) {
    values = values.exp();
    const Eigen::ArrayXf totals = values.rowwise().sum();
    loss += totals.log().cast<double>().sum();
    values.colwise() /= totals;
  } else {
    loss += kernels::sigmoids_and_loss({margins.data(), static_cast<std::size_t>(margins.size())});
  }
  values -= truth.array();
  return loss;
}

// Its point holds the roots of the weights, which keeps those from turning negative, and then each bias less the usual.
class BlendObjective {
 public:
  BlendObjective(std::span<const Matrix> scores, ConstRows truth, std::span<const std::uint32_t> rows,
                 const Eigen::VectorXd& units, Eigen::VectorXd usual, Target target)
      : truth_(as_eigen(Matrix::copy_of(truth, rows).view())),
        scores_(truth_.size(), std::ssize(scores)),
        usual_(std::move(usual)),
        usual_biases_(truth_.cols()),
        target_(target) {
    for (Eigen::Index view = 0; view < views(); ++view)
      scores_.col(view) =
          Eigen::VectorXf::Map(Matrix::copy_of(scores[view].view(), rows)[0], truth_.size()) / units[view];
    const auto all = static_cast<double>(rows.size());
    for (Eigen::Index column = 0; column < truth_.cols(); ++column) {
      const double sum = truth_.col(column).cast<double>().sum();
      if (target == Target::kNumber) {
        usual_biases_[column] = sum / all;
      } else {
        usual_biases_[column] = target == Target::kOneClass ? std::log((sum + 0.5) / all) : log_odds(sum, all);
      }
    }
  }

  Eigen::VectorXd start() const {
    constexpr double kLeastStart = 0.03;  // A root of 0 could never move.
    Eigen::VectorXd point = Eigen::VectorXd::Zero(views() + truth_.cols());
    point.head(views()) = (usual_.array() + kLeastStart).sqrt();
    return point;
  }
  Eigen::VectorXd weights_at(const Eigen::VectorXd& point) const { return point.head(views()).array().square(); }
  Eigen::VectorXd biases_at(const Eigen::VectorXd& point) const { return usual_biases_ + point.tail(truth_.cols()); }

  void evaluate(Minimiser& minimiser) const {
    const Eigen::VectorXd& point = minimiser.trial();
    const Eigen::VectorXd weights = weights_at(point);
    const Eigen::VectorXd shifts = point.tail(truth_.cols());
    EigenRows margins(truth_.rows(), truth_.cols());
    auto in_one_column = Eigen::VectorXf::Map(margins.data(), margins.size());
    in_one_column.noalias() = scores_ * weights.cast<float>();
    margins.rowwise() += biases_at(point).cast<float>().transpose();
    const double loss = blend_loss(margins, truth_, target_);

    const Eigen::VectorXd moved = weights - usual_;
    const Eigen::VectorXd turned = weights - usual_ * (weights.dot(usual_) / usual_.squaredNorm());
    const double turn = turned.squaredNorm() / kSmallTurn;
    const double penalty = kOtherProportions * kSmallTurn * std::log1p(turn) + kOtherWeights * moved.squaredNorm() +
                           kOtherBiases * shifts.squaredNorm();
    const Eigen::VectorXd by_weights = (scores_.transpose() * in_one_column).cast<double>() +
                                       kOtherProportions / (1 + turn) * turned + kOtherWeights * moved;
    Eigen::VectorXd gradient(point.size());
    gradient.head(views()) = 2 * by_weights.cwiseProduct(point.head(views()));
    gradient.tail(truth_.cols()) = margins.colwise().sum().transpose().cast<double>() + kOtherBiases * shifts;
    minimiser.tell(loss + penalty / 2, std::move(gradient));
  }

 private:
  Eigen::Index views() const { return scores_.cols(); }

  EigenRows truth_;
  Eigen::MatrixXf scores_;  // A column for each view.
  Eigen::VectorXd usual_, usual_biases_;
  Target target_;
};

// The size of each view's scores. A view that has next to nothing to say must not be blown up, least of all where no
// example will correct its weight.
Eigen::VectorXd units_of(std::span<const Matrix> scores, bool is_unchecked) {
  const double least = is_unchecked ? 0.1 : 0.03;
  Eigen::VectorXd units(std::ssize(scores));
  for (Eigen::Index view = 0; view < units.size(); ++view)
    units[view] = std::max(std::sqrt(as_eigen(scores[view].view()).cast<double>().array().square().mean()), least);
  return units;
}

Blend blend_of(Eigen::VectorXd weights, const Eigen::VectorXd& units, const Eigen::VectorXd& biases) {
  constexpr double kLeastShare = 0.01;  // A lighter view is not worth its time.
  const auto as_floats = [](const Eigen::VectorXd& values) { return std::vector<float>(values.begin(), values.end()); };
  weights = (weights.array() < kLeastShare * weights.sum()).select(0, weights).eval();
  return {as_floats(weights.cwiseQuotient(units)), as_floats(weights / std::max(weights.sum(), 1e-30)),
          as_floats(biases)};
}

}  // namespace

Blend fit_blend(std::span<const Matrix> scores, ConstRows truth, std::span<const std::uint32_t> rows,
                std::span<const double> usual_weights, Target target) {
  constexpr int kMostBlendEvaluations = 60;
  constexpr double kUsualSumForClasses = 2;
  constexpr double kUsualSumForNumbers = 0.7;
  const Eigen::VectorXd units = units_of(scores, rows.empty());
  Eigen::VectorXd usual = Eigen::VectorXd::Map(usual_weights.data(), std::ssize(usual_weights));
  usual *= (target == Target::kNumber ? kUsualSumForNumbers : kUsualSumForClasses) / usual.sum();
  if (rows.empty()) return blend_of(usual, units, Eigen::VectorXd::Zero(static_cast<Eigen::Index>(truth.columns)));

  const BlendObjective objective(scores, truth, rows, units, usual, target);
  Minimiser minimiser(objective.start(), 1 / (static_cast<double>(rows.size()) + kOtherBiases));
  for (int evaluation = 0; evaluation < kMostBlendEvaluations && !minimiser.is_done(); ++evaluation)
    objective.evaluate(minimiser);
  return blend_of(objective.weights_at(minimiser.best()), units, objective.biases_at(minimiser.best()));
}

}  // namespace rwne
