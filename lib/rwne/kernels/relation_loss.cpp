#include "rwne/kernels/relation_loss.h"

#include <cmath>
#include <utility>

#include "rwne/kernels/products.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rwne/kernels/relation_loss.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
#include "rwne/kernels/row_ops.inc"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

// out = a × b as complex numbers; with a `sign` of −1, by the conjugate of a.
HWY_INLINE void turn(const float* a, float sign, const float* b, std::size_t dim, float* out) {
  const std::size_t half = dim / 2;
  for_lanes(0, half, [=](auto tag, std::size_t at) HWY_ATTR {
    const auto a_real = hn::LoadU(tag, a + at);
    const auto a_imaginary = hn::Mul(hn::LoadU(tag, a + half + at), hn::Set(tag, sign));
    const auto b_real = hn::LoadU(tag, b + at);
    const auto b_imaginary = hn::LoadU(tag, b + half + at);
    hn::StoreU(hn::NegMulAdd(a_imaginary, b_imaginary, hn::Mul(a_real, b_real)), tag, out + at);
    hn::StoreU(hn::MulAdd(a_imaginary, b_real, hn::Mul(a_real, b_imaginary)), tag, out + half + at);
  });
  if (dim % 2 == 1) out[dim - 1] = a[dim - 1] * b[dim - 1];
}

// out += factor × row
HWY_INLINE void add_multiple(const float* row, float factor, std::size_t dim, float* out) {
  for_lanes(0, dim, [=](auto tag, std::size_t at) HWY_ATTR {
    hn::StoreU(hn::MulAdd(hn::Set(tag, factor), hn::LoadU(tag, row + at), hn::LoadU(tag, out + at)), tag, out + at);
  });
}

// Returns weight × Σ|row|³, and adds its gradient. `room` has `dim` numbers.
HWY_INLINE float add_cubes(const float* row, float weight, std::size_t dim, float* room, float* gradient) {
  for_lanes(0, dim, [=](auto tag, std::size_t at) HWY_ATTR {
    const auto values = hn::LoadU(tag, row + at);
    hn::StoreU(hn::Mul(values, hn::Abs(values)), tag, room + at);
  });
  add_multiple(room, 3 * weight, dim, gradient);
  return weight * dot(room, row, dim);
}

// Replaces each margin with its exponential, less the largest of them and `own`. Returns that largest, and their sum.
HWY_INLINE std::pair<float, float> exponentials(std::span<float> margins, float own) {
  constexpr float kLeastExponent = -40;  // Less would give numbers so small that products with them are slow.
  float* values = margins.data();
  const std::size_t whole = margins.size() / hn::Lanes(kFloats) * hn::Lanes(kFloats);
  Floats most = hn::Set(kFloats, own);
  for (std::size_t i = 0; i < whole; i += hn::Lanes(kFloats)) most = hn::Max(most, hn::LoadU(kFloats, values + i));
  float largest = hn::GetLane(hn::MaxOfLanes(kFloats, most));
  for (std::size_t i = whole; i < margins.size(); ++i) largest = std::max(largest, values[i]);
  Floats sums = hn::Zero(kFloats);
  for (std::size_t i = 0; i < whole; i += hn::Lanes(kFloats)) {
    const Floats exponent = hn::Sub(hn::LoadU(kFloats, values + i), hn::Set(kFloats, largest));
    const Floats power = hn::Exp(kFloats, hn::Max(exponent, hn::Set(kFloats, kLeastExponent)));
    hn::StoreU(power, kFloats, values + i);
    sums = hn::Add(sums, power);
  }
  float sum = sum_lanes(sums);
  for (std::size_t i = whole; i < margins.size(); ++i)
    sum += values[i] = std::exp(std::max(values[i] - largest, kLeastExponent));
  return {largest, sum};
}

class GroupOfCrossings {
 public:
  GroupOfCrossings(const PairLoss& pairs, const RelationLoss& loss, std::size_t group)
      : pairs_(pairs),
        loss_(loss),
        batch_(*pairs.batch),
        layout_(batch_),
        dim_(pairs.embedding.columns),
        first_(group * batch_.group_size * batch_.crossings.per_root),
        count_(std::min(batch_.group_size * batch_.crossings.per_root, batch_.crossings.ways.size() - first_)),
        shared_(batch_.crossings.rivals_per_group),
        first_rival_slot_(batch_.first_rival_slot() + group * shared_) {
    thread_local std::vector<float> memory;
    memory.resize(std::max(memory.size(), (4 * kPiece + 3 * shared_ + 2) * dim_ + kPiece * shared_ + kMostLanes));
    float* next = memory.data() + (-reinterpret_cast<std::uintptr_t>(memory.data()) / sizeof(float)) % kMostLanes;
    const auto take = [&](std::size_t rows, std::size_t columns) {
      return Rows{std::exchange(next, next + rows * columns), rows, columns};
    };
    rivals_ = take(shared_, dim_);
    rival_columns_ = take(dim_, shared_);
    rival_parts_ = take(shared_, dim_);
    mixed_ = take(kPiece, dim_);
    turned_ = take(kPiece, dim_);
    ends_ = take(kPiece, dim_);
    turned_gradients_ = take(kPiece, dim_);
    slopes_ = take(kPiece, shared_);
    room_ = take(2, dim_);
  }

  double run() {
    const Rows rival_gradients{saved_for(first_rival_slot_, 1), shared_, dim_};
    std::ranges::fill(rival_gradients.values(), 0.0F);
    for (std::size_t j = 0; j < shared_; ++j) {
      saved_for(first_rival_slot_ + j, 1);
      load_end(first_rival_slot_ + j, rivals_[j]);
      for (std::size_t column = 0; column < dim_; ++column) rival_columns_[column][j] = rivals_[j][column];
    }
    for (std::size_t first = first_; first < first_ + count_; first += kPiece) {
      const std::size_t count = std::min(kPiece, first_ + count_ - first);
      std::array<float, kPiece> end_slopes{};
      for (std::size_t i = 0; i < count; ++i) load_crossing(first + i, i);
      kernels::multiply({turned_.data, dim_, 1}, rival_columns_, slopes_.slice(0, count));
      for (std::size_t i = 0; i < count; ++i) end_slopes[i] = take_softmax(first + i, i);
      kernels::multiply({slopes_.data, shared_, 1}, rivals_, turned_gradients_.slice(0, count));
      kernels::multiply({slopes_.data, 1, shared_}, turned_.slice(0, count), rival_parts_);
      add_multiple(rival_parts_.data, 1, shared_ * dim_, rival_gradients.data);
      for (std::size_t i = 0; i < count; ++i) save_crossing(first + i, i, end_slopes[i]);
    }
    return total_;
  }

 private:
  static constexpr std::size_t kPiece = 96;  // So many crossings' slopes stay in cache.

  float* saved_for(std::size_t slot, float to_predictor) const {
    pairs_.gradient_terms[slot] = {static_cast<std::uint32_t>(layout_.of_slot(slot)), 1, 0, to_predictor};
    return pairs_.saved[layout_.of_slot(slot)];
  }
  float weight_of(std::size_t crossing) const { return batch_.crossings.ways[crossing] == kNoWay ? 0 : loss_.weight; }
  const float* operator_of(std::size_t crossing) const {
    const Way way = batch_.crossings.ways[crossing];
    return loss_.operators[way == kNoWay ? 0 : way];
  }
  std::size_t asker_slot(std::size_t crossing) const {
    return batch_.first_asker_slot() + crossing * batch_.crossings.askers_each;
  }
  // Empty if it has one asker.
  std::span<const float> shares_of(std::size_t crossing) const {
    const std::size_t each = batch_.crossings.shares.empty() ? 0 : batch_.crossings.askers_each;
    return std::span(batch_.crossings.shares).subspan(crossing * each, each);
  }
  const float* asker_of(std::size_t crossing, std::size_t row) const {
    if (!batch_.crossings.shares.empty()) return mixed_[row];
    return floats_of(pairs_.embedding, batch_.nodes[asker_slot(crossing)], room_[0]);
  }

  void mix_askers(std::size_t crossing, std::size_t row) const {
    const std::span<const float> shares = shares_of(crossing);
    std::fill_n(mixed_[row], dim_, 0.0F);
    for (std::size_t i = 0; i < shares.size() && shares[i] > 0; ++i)
      add_multiple(floats_of(pairs_.embedding, batch_.nodes[asker_slot(crossing) + i], room_[0]), shares[i], dim_,
                   mixed_[row]);
  }

  void load_end(std::size_t slot, float* out) const {
    std::copy_n(floats_of(pairs_.predictor, batch_.nodes[slot], room_[0]), dim_, out);
    add_multiple(floats_of(pairs_.embedding, batch_.nodes[slot], room_[0]), 1, dim_, out);
  }

  void load_crossing(std::size_t crossing, std::size_t row) const {
    const std::size_t ahead = std::min(crossing + 4, first_ + count_ - 1);
    for (std::size_t slot = asker_slot(ahead); slot < asker_slot(ahead + 1); ++slot)
      prefetch_row(pairs_.embedding, batch_.nodes[slot]);
    prefetch_row(pairs_.embedding, batch_.nodes[batch_.first_end_slot() + ahead]);
    prefetch_row(pairs_.predictor, batch_.nodes[batch_.first_end_slot() + ahead]);
    if (!batch_.crossings.shares.empty()) mix_askers(crossing, row);
    turn(operator_of(crossing), 1, asker_of(crossing, row), dim_, turned_[row]);
    load_end(batch_.first_end_slot() + crossing, ends_[row]);
  }

  // Turns the rivals' margins into the loss's slopes, and returns that of the end.
  float take_softmax(std::size_t crossing, std::size_t row) {
    constexpr float kMasked = -1e30F;
    const NodeId end = batch_.nodes[batch_.first_end_slot() + crossing];
    const NodeId* rivals = &batch_.nodes[first_rival_slot_];
    const float* chances = &batch_.crossings.log_chances[first_rival_slot_ - batch_.first_end_slot()];
    float* margins = slopes_[row];
    const std::size_t shared = shared_;
    for (std::size_t j = 0; j < shared; ++j) margins[j] -= chances[j];
    for (std::size_t j = 0; j < shared; ++j) margins[j] = rivals[j] == end ? kMasked : margins[j];
    const float own = dot(turned_[row], ends_[row], dim_) - batch_.crossings.log_chances[crossing];
    const auto [largest, of_rivals] = exponentials({margins, shared}, own);
    const float sum = of_rivals + std::exp(own - largest);
    const float factor = weight_of(crossing) / sum;
    for (std::size_t j = 0; j < shared; ++j) margins[j] *= factor;
    total_ += weight_of(crossing) * (std::log(sum) + largest - own);
    return -of_rivals * factor;
  }

  void save_crossing(std::size_t crossing, std::size_t row, float end_slope) {
    const float* asker = asker_of(crossing, row);
    float* of_asker = saved_for(asker_slot(crossing), 0);
    GradientTerm* terms = &pairs_.gradient_terms[asker_slot(crossing)];
    const std::span<const float> shares = shares_of(crossing);
    for (std::size_t i = 0; i < shares.size(); ++i) terms[i] = {terms[0].saved_row, shares[i], 0, 0};
    float* of_end = saved_for(batch_.first_end_slot() + crossing, 1);
    float* of_operator = pairs_.saved[layout_.operator_gradient(crossing)];
    add_multiple(ends_[row], end_slope, dim_, turned_gradients_[row]);
    turn(operator_of(crossing), -1, turned_gradients_[row], dim_, of_asker);
    turn(asker, -1, turned_gradients_[row], dim_, of_operator);
    std::fill_n(of_end, dim_, 0.0F);
    add_multiple(turned_[row], end_slope, dim_, of_end);
    const float decay = weight_of(crossing) * loss_.decay;
    total_ += add_cubes(asker, decay, dim_, room_[1], of_asker);
    total_ += add_cubes(operator_of(crossing), decay, dim_, room_[1], of_operator);
    total_ += add_cubes(ends_[row], decay, dim_, room_[1], of_end);
  }

  const PairLoss& pairs_;
  const RelationLoss& loss_;
  const Batch& batch_;
  const RelationLayout layout_;
  const std::size_t dim_;
  const std::size_t first_;  // Among the batch's crossings.
  const std::size_t count_;
  const std::size_t shared_;
  const std::size_t first_rival_slot_;
  Rows rivals_, rival_columns_, rival_parts_;
  Rows mixed_, turned_, ends_, turned_gradients_, slopes_;  // Of one piece of the crossings.
  Rows room_;
  double total_ = 0;
};

double forward_crossings(const PairLoss& pairs, const RelationLoss& loss, std::size_t group) {
  return GroupOfCrossings(pairs, loss, group).run();
}

void backward_operators(const PairLoss& pairs, float scale, Rows out) {
  const std::vector<Way>& ways = pairs.batch->crossings.ways;
  const RelationLayout layout(*pairs.batch);
  for (std::size_t i = 0; i < ways.size(); ++i) {
    if (ways[i] != kNoWay) add_multiple(pairs.saved[layout.operator_gradient(i)], scale, out.columns, out[ways[i]]);
  }
}

void apply_operator(std::span<const float> of_way, const float* vector, float* out) {
  turn(of_way.data(), 1, vector, of_way.size(), out);
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rwne::kernels {

HWY_EXPORT(forward_crossings);
HWY_EXPORT(backward_operators);
HWY_EXPORT(apply_operator);

double forward_crossings(const PairLoss& pairs, const RelationLoss& loss, std::size_t group) {
  return HWY_DYNAMIC_DISPATCH(forward_crossings)(pairs, loss, group);
}

void backward_operators(const PairLoss& pairs, float scale, Rows out) {
  HWY_DYNAMIC_DISPATCH(backward_operators)(pairs, scale, out);
}

void apply_operator(std::span<const float> of_way, const float* vector, float* out) {
  HWY_DYNAMIC_DISPATCH(apply_operator)(of_way, vector, out);
}

}  // namespace rwne::kernels
#endif
