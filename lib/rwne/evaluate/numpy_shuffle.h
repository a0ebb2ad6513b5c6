#pragma once

#include <cstdint>
#include <vector>

namespace rwne {

/// The order that `numpy.random.default_rng(seed).permutation(count)` gives. Splits and query nodes come from it,
/// so that a script with NumPy and scikit-learn can score the very same ones.
std::vector<std::uint32_t> numpy_permutation(std::size_t count, std::uint32_t seed);

}  // namespace rwne
