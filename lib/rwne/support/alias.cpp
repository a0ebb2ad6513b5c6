#include "rwne/support/alias.h"

#include <numeric>
#include <vector>

namespace rwne {

void build_alias_table(std::span<const float> weights, std::span<AliasEntry> table) {
  const std::size_t size = weights.size();
  const double scale = static_cast<double>(size) / std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<double> mass(size);
  std::vector<std::uint32_t> light;
  std::vector<std::uint32_t> heavy;
  for (std::uint32_t i = 0; i < size; ++i) {
    mass[i] = weights[i] * scale;
    table[i] = {1.0F, i};
    (mass[i] < 1 ? light : heavy).push_back(i);
  }
  while (!light.empty() && !heavy.empty()) {
    const std::uint32_t taker = light.back();
    const std::uint32_t giver = heavy.back();
    light.pop_back();
    table[taker] = {static_cast<float>(mass[taker]), giver};
    mass[giver] -= 1 - mass[taker];
    if (mass[giver] < 1) {
      heavy.pop_back();
      light.push_back(giver);
    }
  }
}

}  // namespace rwne
