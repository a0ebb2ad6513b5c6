#pragma once

#include <cmath>

namespace rwne {

/// What is learnt of each node. That decides the loss: a softmax, a sigmoid for each class, or a square.
enum class Target { kOneClass, kAnyClasses, kNumber };

/// Of a class with so many `members` among `all`, and finite even for none or all.
inline double log_odds(double members, double all) { return std::log((members + 0.5) / (all - members + 0.5)); }

inline float chance_of(float odds_logarithm) { return 1 / (1 + std::exp(-odds_logarithm)); }

}  // namespace rwne
