#pragma once

// Counter-based random numbers: every stream is a pure function of its key, never of a thread or of earlier draws.
// The generator is SplitMix64 (Steele, Lea and Flood, OOPSLA 2014).

#include <algorithm>
#include <bit>
#include <cstdint>

namespace rwne {

__extension__ using Uint128 = unsigned __int128;

/// Keeps the streams of one seed apart. The values are part of what a seed means: append only.
enum class Stream : std::uint64_t {
  kRoots = 1,
  kWalk,
  kNegatives,
  kInit,
  kHoldout,
  kGenerate,
  kEvaluate,
  kReport,
  kRounding,
  kProjection,
  kQuery,
  kCrossings
};

constexpr std::uint64_t mix_bits(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
  return x ^ (x >> 31);
}

/// Maps 64 random bits to [0, bound), using the high bits.
constexpr std::uint64_t scale_bits(std::uint64_t bits, std::uint64_t bound) {
  return static_cast<std::uint64_t>((static_cast<Uint128>(bits) * bound) >> 64);
}

class Random {
 public:
  Random() = default;
  Random(std::int64_t seed, Stream stream)
      : state_(mix_bits(mix_bits(static_cast<std::uint64_t>(seed) + kStep) + static_cast<std::uint64_t>(stream))) {}

  /// An independent stream for `key`; this one is unchanged.
  Random fork(std::uint64_t key) const {
    Random child;
    child.state_ = mix_bits(state_ ^ ((key + 1) * 0xd1342543de82ef95ULL));
    return child;
  }

  std::uint64_t bits() { return mix_bits(state_ += kStep); }
  std::uint64_t below(std::uint64_t bound) { return scale_bits(bits(), bound); }
  double unit() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

 private:
  static constexpr std::uint64_t kStep = 0x9e3779b97f4a7c15ULL;
  std::uint64_t state_ = 0;
};

/// A shuffle of [0, size) that takes no memory: a Feistel network, repeated until it lands in range.
class Permutation {
 public:
  Permutation(std::uint64_t size, Random random) : size_(size), key_(random.bits()) {
    const int bits = std::max(2, static_cast<int>(std::bit_width(size - 1)));
    low_bits_ = bits / 2;
    high_bits_ = bits - low_bits_;
  }

  std::uint64_t operator[](std::uint64_t index) const {
    do {
      std::uint64_t high = index >> low_bits_;
      std::uint64_t low = index - (high << low_bits_);
      for (std::uint64_t round = 0; round < 4; round += 2) {
        high ^= mix_bits(key_ + (round << 40) + low) >> (64 - high_bits_);
        low ^= mix_bits(key_ + ((round + 1) << 40) + high) >> (64 - low_bits_);
      }
      index = (high << low_bits_) | low;
    } while (index >= size_);
    return index;
  }

 private:
  std::uint64_t size_;
  std::uint64_t key_;
  int low_bits_;
  int high_bits_;
};

}  // namespace rwne
