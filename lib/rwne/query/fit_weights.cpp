#include "rwne/query/fit_weights.h"

#include <Eigen/Cholesky>
#include <cmath>
#include <numeric>

namespace rwne {
namespace {

using SignalVector = Eigen::Matrix<double, kSignals, 1>;
using SignalMatrix = Eigen::Matrix<double, kSignals, kSignals>;

SignalVector vector_of(const Signals& signals) {
  return Eigen::Matrix<float, kSignals, 1>::Map(signals.data()).cast<double>();
}

// The softmax of the candidates' scores.
std::vector<double> chances_of(std::span<const Candidate> candidates, const SignalVector& weights) {
  std::vector<double> chances(candidates.size());
  for (std::size_t i = 0; i < chances.size(); ++i) chances[i] = weights.dot(vector_of(candidates[i].signals));
  const double largest = *std::max_element(chances.begin(), chances.end());
  for (double& chance : chances) chance = std::exp(chance - largest);
  const double total = std::accumulate(chances.begin(), chances.end(), 0.0);
  for (double& chance : chances) chance /= total;
  return chances;
}

// The gradient is what the model expects of the signals, less their truth. The Hessian is their covariance.
void add_derivatives(const RankedQuery& query, const SignalVector& weights, SignalVector& gradient,
                     SignalMatrix& hessian) {
  const std::vector<double> chances = chances_of(query.candidates, weights);
  const double mass = std::accumulate(query.truth.begin(), query.truth.end(), 0.0);
  SignalVector mean = SignalVector::Zero();
  for (std::size_t i = 0; i < chances.size(); ++i) {
    const SignalVector signals = vector_of(query.candidates[i].signals);
    mean += chances[i] * signals;
    gradient += (mass * chances[i] - query.truth[i]) * signals;
    hessian.noalias() += (mass * chances[i] * signals) * signals.transpose();
  }
  hessian.noalias() -= (mass * mean) * mean.transpose();
}

}  // namespace

// Newton's method. A long step could overshoot, so it is cut short the more, the more it promises.
Signals fit_weights(std::span<const RankedQuery> queries) {
  constexpr double kPull = 1;          // As strong as about one query.
  constexpr int kMostSteps = 30;       // It takes about ten.
  constexpr double kLeastGain = 1e-5;  // Of the cross-entropy of a query.
  const SignalVector usual = vector_of(kUsualWeights);
  SignalVector weights = usual;
  for (int step = 0; step < kMostSteps && !queries.empty(); ++step) {
    SignalVector gradient = kPull * (weights - usual);
    SignalMatrix hessian = kPull * SignalMatrix::Identity();
    for (const RankedQuery& query : queries) add_derivatives(query, weights, gradient, hessian);
    const SignalVector whole_step = hessian.ldlt().solve(gradient);
    const double gain = gradient.dot(whole_step) / static_cast<double>(queries.size());
    weights -= whole_step / (1 + 2 * std::sqrt(gain));
    if (gain < kLeastGain) break;
  }
  Signals fitted{};
  Eigen::Matrix<float, kSignals, 1>::Map(fitted.data()) = weights.cast<float>();
  return fitted;
}

}  // namespace rwne
