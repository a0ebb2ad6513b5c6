#include "rwne/recommend/fit_weights.h"

#include <Eigen/Cholesky>
#include <cmath>

namespace rwne {
namespace {

using Places = std::vector<Signal>;  // Those that are fitted.

// The gradient is what the model expects of the signals, less their truth. The Hessian is their covariance.
void add_derivatives(const RankedQuery& query, const Places& places, const Eigen::VectorXd& weights,
                     Eigen::VectorXd& gradient, Eigen::MatrixXd& hessian) {
  Eigen::MatrixXd signals(weights.size(), std::ssize(query.candidates));
  for (Eigen::Index column = 0; column < signals.cols(); ++column) {
    const Candidate& candidate = query.candidates[column];
    for (Eigen::Index i = 0; i < signals.rows(); ++i) signals(i, column) = candidate.signals[places[i]];
  }
  const Eigen::VectorXd truth = Eigen::VectorXf::Map(query.truth.data(), signals.cols()).cast<double>();
  const Eigen::VectorXd scores = signals.transpose() * weights;
  Eigen::VectorXd chances = (scores.array() - scores.maxCoeff()).exp();
  chances /= chances.sum();
  const Eigen::VectorXd mean = signals * chances;
  gradient += truth.sum() * mean - signals * truth;
  signals = (signals.colwise() - mean) * chances.cwiseSqrt().asDiagonal();
  hessian.selfadjointView<Eigen::Lower>().rankUpdate(signals, truth.sum());
}

}  // namespace

// Newton's method. A long step could overshoot, so it is cut short the more, the more it promises.
Signals fit_weights(std::span<const RankedQuery> queries, unsigned left_out, const Signals& usual) {
  constexpr double kPull = 1;          // As strong as about one query.
  constexpr int kMostSteps = 30;       // It takes about ten.
  constexpr double kLeastGain = 1e-5;  // Of the cross-entropy of a query.
  Places places;
  for (const SignalFacts& facts : kSignalTable) {
    if ((facts.traits & left_out) == 0) places.push_back(facts.signal);
  }
  Eigen::VectorXd start(std::ssize(places));
  for (Eigen::Index i = 0; i < start.size(); ++i) start[i] = usual[places[i]];
  Eigen::VectorXd weights = start;
  for (int step = 0; step < kMostSteps && !queries.empty(); ++step) {
    Eigen::VectorXd gradient = kPull * (weights - start);
    Eigen::MatrixXd hessian = kPull * Eigen::MatrixXd::Identity(weights.size(), weights.size());
    for (const RankedQuery& query : queries) add_derivatives(query, places, weights, gradient, hessian);
    const Eigen::VectorXd whole_step = hessian.ldlt().solve(gradient);
    const double gain = gradient.dot(whole_step) / static_cast<double>(queries.size());
    weights -= whole_step / (1 + 2 * std::sqrt(gain));
    if (gain < kLeastGain) break;
  }
  Signals fitted{};
  for (Eigen::Index i = 0; i < weights.size(); ++i) fitted[places[i]] = static_cast<float>(weights[i]);
  return fitted;
}

}  // namespace rwne
