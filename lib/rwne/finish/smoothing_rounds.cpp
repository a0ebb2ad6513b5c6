// A round with the neighbours' share t multiplies each eigenvector of the graph by 1 − t μ, where μ lies between 0 for
// the smoothest and 2 for the roughest. So n rounds are the polynomial (1 − t μ)ⁿ, which falls like exp(−n t μ). A
// Chebyshev polynomial of a degree near √n falls as steeply, and then stays within a small error of 0. It is a product
// of rounds too, each with a share of its own.

#include "rwne/finish/smoothing_rounds.h"

#include <cmath>
#include <numbers>
#include <numeric>

namespace rwne {
namespace {

using kernels::SmoothingRound;

// A mix is summed by Horner's rule: start with the last weight, and after each round add the table at the weight
// before. The rows are kept as a weighted mean, so that a frozen row can stand for itself in every round.
std::vector<SmoothingRound> exact_rounds(const Smoothing& smoothing) {
  const std::span<const double> mix = smoothing.mix;
  const auto self_weight = static_cast<float>(smoothing.self_weight);
  if (mix.empty()) return std::vector(static_cast<std::size_t>(smoothing.rounds), SmoothingRound{self_weight});
  std::vector<SmoothingRound> rounds;
  double weight_so_far = mix.back();
  for (auto added = mix.rbegin() + 1; added != mix.rend(); ++added) {
    weight_so_far += *added;
    rounds.push_back({self_weight, static_cast<float>(*added > 0 ? *added / weight_so_far : 0)});
  }
  return rounds;
}

// Large and small shares take turns, so that the rough part never grows far enough to round the smooth part away.
std::vector<double> chebyshev_shares(std::size_t degree, double error) {
  const auto count = static_cast<double>(degree);
  const double at_zero = std::cosh(std::acosh(1 / error) / count);
  std::vector<double> shares(degree);
  for (std::size_t turn = 0; turn < degree; ++turn) {
    const std::size_t root = turn % 2 == 0 ? turn / 2 : degree - 1 - turn / 2;
    shares[turn] =
        (at_zero + 1) / 2 / (at_zero - std::cos((static_cast<double>(root) + 0.5) * std::numbers::pi / count));
  }
  return shares;
}

}  // namespace

std::vector<SmoothingRound> rounds_for(const Smoothing& smoothing, bool is_symmetric) {
  std::vector<SmoothingRound> rounds = exact_rounds(smoothing);
  if (rounds.empty() || smoothing.error == 0 || !is_symmetric) return rounds;
  // Only the rounds up to the first that mixes the original in are one power.
  const auto last = std::find_if(rounds.begin(), rounds.end() - 1, [](auto round) { return round.original_share > 0; });
  const auto plain = static_cast<std::size_t>(last - rounds.begin()) + 1;
  const double slope = static_cast<double>(plain) * (1 - smoothing.self_weight);
  for (std::size_t degree = 1; degree < plain; ++degree) {
    const std::vector<double> shares = chebyshev_shares(degree, smoothing.error);
    const double steepest = std::reduce(shares.begin(), shares.end());
    if (steepest < slope) continue;
    rounds.erase(rounds.begin(), rounds.begin() + static_cast<std::ptrdiff_t>(plain - degree));
    for (std::size_t i = 0; i < degree; ++i)
      rounds[i].self_weight = static_cast<float>(1 - shares[i] * slope / steepest);
    break;
  }
  return rounds;
}

}  // namespace rwne
