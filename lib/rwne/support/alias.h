#pragma once

// Walker's alias method (Vose's construction): a weighted choice in O(1).

#include <cstdint>
#include <span>

#include "rwne/support/random.h"

namespace rwne {

struct AliasEntry {
  float keep;  // The chance of keeping this index; otherwise `other` is taken.
  std::uint32_t other;
};

/// Fills `table`, which is as long as `weights`. At least one weight must be positive.
void build_alias_table(std::span<const float> weights, std::span<AliasEntry> table);

inline std::uint32_t draw_alias(std::span<const AliasEntry> table, Random& random) {
  const auto index = static_cast<std::uint32_t>(random.below(table.size()));
  return random.unit() < table[index].keep ? index : table[index].other;
}

}  // namespace rwne
