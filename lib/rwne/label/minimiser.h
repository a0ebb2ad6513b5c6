#pragma once

#include <Eigen/Core>
#include <deque>
#include <vector>

namespace rwne {

/// L-BFGS with backtracking, turned inside out: the caller evaluates trial() and tells it what it found.
class Minimiser {
 public:
  using Point = Eigen::VectorXd;

  /// Its first step is the gradient times `first_stride`.
  Minimiser(Point start, double first_stride) : best_(std::move(start)), trial_(best_), first_stride_(first_stride) {}
  const Point& trial() const { return trial_; }
  const Point& best() const { return best_; }
  bool is_done() const { return is_done_; }

  void tell(double value, Point gradient) {
    constexpr double kShrinking = 3;
    constexpr double kLeastStep = 1e-4;  // If no longer step gains, float32 sums cannot tell a better point.
    if (is_at_start() || gains_enough(value)) {
      accept(value, std::move(gradient));
    } else {
      step_ /= kShrinking;
      is_done_ = step_ < kLeastStep;
    }
    trial_ = best_ + step_ * direction_;
  }

 private:
  static constexpr std::size_t kRemembered = 10;  // The steps from which it learns the curvature.
  static constexpr double kTolerance =
      3e-6;  // Of the objective, which is positive: the gain that a further step promises.

  struct Change {
    Point of_point, of_gradient;
    double product;
  };

  bool is_at_start() const { return gradient_.size() == 0; }

  // Armijo's condition.
  bool gains_enough(double value) const {
    constexpr double kShareOfPromise = 1e-4;
    return value <= value_ + kShareOfPromise * step_ * gradient_.dot(direction_);
  }

  void accept(double value, Point gradient) {
    if (!is_at_start()) remember(trial_ - best_, gradient - gradient_);
    best_ = trial_;
    value_ = value;
    gradient_ = std::move(gradient);
    choose_direction();
    step_ = 1;
    is_done_ = -gradient_.dot(direction_) <= kTolerance * value_;
  }

  void remember(Point of_point, Point of_gradient) {
    const double product = of_point.dot(of_gradient);
    if (product > 0) changes_.push_front({std::move(of_point), std::move(of_gradient), product});
    if (changes_.size() > kRemembered) changes_.pop_back();
  }

  // The two loops of Nocedal (1980).
  void choose_direction() {
    direction_ = -gradient_;
    std::vector<double> shares;
    for (const Change& change : changes_) {
      shares.push_back(change.of_point.dot(direction_) / change.product);
      direction_ -= shares.back() * change.of_gradient;
    }
    direction_ *= changes_.empty() ? first_stride_ : changes_[0].product / changes_[0].of_gradient.squaredNorm();
    for (std::size_t i = changes_.size(); i-- > 0;) {
      const Change& change = changes_[i];
      direction_ += (shares[i] - change.of_gradient.dot(direction_) / change.product) * change.of_point;
    }
  }

  Point best_, trial_, gradient_, direction_;
  double first_stride_;
  double value_ = 0;
  double step_ = 1;
  std::deque<Change> changes_;
  bool is_done_ = false;
};

}  // namespace rwne
