#include "rwne/finish/smoothing_rounds.h"

#include <gtest/gtest.h>

#include <cmath>

namespace rwne {
namespace {

// What the rounds leave of an eigenvector whose neighbours' mean is `eigenvalue` times itself.
double left_of(double eigenvalue, const std::vector<kernels::SmoothingRound>& rounds) {
  double left = 1;
  for (const auto [self_weight, original_share] : rounds)
    left = std::lerp(left * std::lerp(eigenvalue, 1, self_weight), 1, original_share);
  return left;
}

}  // namespace

TEST(Smoothing, FewerRoundsLeaveWhatTheManyWouldWithinTheError) {
  for (const std::int64_t count : {12, 20, 60}) {
    for (const double error : {0.01, 0.001}) {
      const auto rounds = rounds_for({count, 0.25, {}, error}, true);
      EXPECT_LE(std::ssize(rounds), 0.9 * static_cast<double>(count) / (count > 12 ? 1.3 : 1));
      for (int step = -100; step <= 100; ++step) {
        const double eigenvalue = step / 100.0;
        const double wanted = std::pow(0.25 + 0.75 * eigenvalue, count);
        // Between what stays and what goes, the polynomial falls a little sooner.
        EXPECT_NEAR(left_of(eigenvalue, rounds), wanted, wanted > error ? 0.07 : 2 * error) << count << " " << step;
      }
    }
  }
}

TEST(Smoothing, TheNearStepAndOtherGraphsTakeNoShortcut) {
  std::vector<double> mix(21);
  mix[1] = mix[20] = 1;
  const auto rounds = rounds_for({0, 0.25, mix, 0.01}, true);
  EXPECT_LT(rounds.size(), 13);
  EXPECT_NEAR(left_of(0, rounds), 0.25 / 2, 0.002);
  EXPECT_EQ(rounds_for({0, 0.25, mix, 0.01}, false).size(), 20);
  EXPECT_EQ(rounds_for({0, 0.25, mix, 0}, true).size(), 20);
}

}  // namespace rwne
