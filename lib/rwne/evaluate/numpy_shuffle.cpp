// O'Neill's PCG64 (XSL-RR), seeded by her seed_seq_fe, then a Fisher-Yates shuffle by masked rejection.

#include "rwne/evaluate/numpy_shuffle.h"

#include <array>
#include <bit>
#include <numeric>

#include "rwne/support/random.h"

namespace rwne {
namespace {

// Hashes words with a multiplier that moves on at each call.
struct MovingHash {
  std::uint32_t constant;
  std::uint32_t step;

  std::uint32_t operator()(std::uint32_t word) {
    word ^= constant;
    word *= constant *= step;
    return word ^ (word >> 16);
  }
};

class Pcg64 {
 public:
  explicit Pcg64(std::uint32_t seed) {
    MovingHash in{0x43b0d7e5, 0x931e8875};
    std::array<std::uint32_t, 4> pool{in(seed), in(0), in(0), in(0)};
    for (const std::uint32_t& source : pool) {
      for (std::uint32_t& target : pool) {
        if (&source == &target) continue;
        target = 0xca01f9dd * target - 0x4973f715 * in(source);
        target ^= target >> 16;
      }
    }
    MovingHash out{0x8b51f9dd, 0x58f38ded};
    const auto wide_word = [&] {
      Uint128 word = 0;
      for (std::size_t i = 0; i < pool.size(); ++i) word |= Uint128{out(pool[i])} << ((i + 2) % 4 * 32);
      return word;
    };
    const Uint128 start = wide_word();
    increment_ = wide_word() << 1 | 1;
    state_ = increment_ + start;
    advance();
  }

  std::uint32_t next_half() {
    has_half_ = !has_half_;
    if (!has_half_) return static_cast<std::uint32_t>(output_ >> 32);
    advance();
    output_ = std::rotr(static_cast<std::uint64_t>(state_ >> 64 ^ state_), static_cast<int>(state_ >> 122));
    return static_cast<std::uint32_t>(output_);
  }

 private:
  void advance() { state_ = state_ * (Uint128{0x2360ed051fc65da4} << 64 | 0x4385df649fccf645) + increment_; }

  Uint128 state_;
  Uint128 increment_;
  std::uint64_t output_ = 0;
  bool has_half_ = false;
};

}  // namespace

std::vector<std::uint32_t> numpy_permutation(std::size_t count, std::uint32_t seed) {
  std::vector<std::uint32_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  Pcg64 random(seed);
  for (std::size_t last = count; last-- > 1;) {
    const std::uint64_t mask = std::bit_ceil(last + 1) - 1;
    std::uint64_t other = random.next_half() & mask;
    while (other > last) other = random.next_half() & mask;
    std::swap(order[last], order[other]);
  }
  return order;
}

}  // namespace rwne
