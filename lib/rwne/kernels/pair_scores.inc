// From the dot products of some pairs to their loss and the factors of their gradients, a vector of pairs at a time.
// pair_loss.h derives the formulas. Only loss_forward.cpp includes this, once per Highway target.

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

/// A number for each pair, root after root. Each array has a vector's room past its end.
struct Pairs {
  void make_room(std::size_t most_pairs) {
    const std::size_t room = most_pairs + kMostLanes;
    if (roots.size() >= room) return;
    for (auto* array : {&root_squares, &is_other, &dots, &squares, &across, &radial, &root_radial, &slopes})
      array->resize(room);
    roots.resize(room);
  }

  const float* weights = nullptr;    // w, without room past its end
  std::vector<std::uint32_t> roots;  // Within the group.
  std::vector<float> root_squares;   // |vᵢ|²
  std::vector<float> is_other;       // 0 where j is the root itself, and else 1.
  std::vector<float> dots;           // vᵢ·vⱼ for the local term, then vᵢ·Wⱼ for the global one.
  std::vector<float> squares;        // |vⱼ|²

  std::vector<float> across;       // a
  std::vector<float> radial;       // g c/|vⱼ|²
  std::vector<float> root_radial;  // g c/|vᵢ|²
  std::vector<float> slopes;       // h
};

/// The values from `first` on, with 0 past the last pair.
HWY_INLINE Floats load_pairs(const std::vector<float>& values, std::size_t first, std::size_t count) {
  return hn::IfThenElseZero(hn::FirstN(kFloats, count - first), hn::LoadU(kFloats, &values[first]));
}

HWY_INLINE Floats load_weights(const Pairs& pairs, std::size_t first, std::size_t count) {
  if (first + hn::Lanes(kFloats) <= count) return hn::LoadU(kFloats, pairs.weights + first);
  float filled[kMostLanes] = {};
  std::memcpy(filled, pairs.weights + first, (count - first) * sizeof(float));
  return hn::LoadU(kFloats, filled);
}

/// Max and Log swallow a NaN in `values`, so a product with 0 carries it into the loss.
HWY_INLINE Floats with_any_nan(Floats loss, Floats values) { return hn::MulAdd(values, hn::Zero(kFloats), loss); }

/// Of the first `count` pairs, which have one `sign`. Returns their loss.
HWY_NOINLINE float score_local(Pairs& pairs, std::size_t count, float sign, float gamma) {
  const Floats half = hn::Set(kFloats, 0.5F);
  const Floats signed_half = hn::Set(kFloats, sign / 2);
  const Floats floor = hn::Set(kFloats, kLogFloor);
  const Floats epsilon = hn::Set(kFloats, kNormEpsilon);
  Floats loss = hn::Zero(kFloats);
  for (std::size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
    const Floats weight =
        hn::Mul(hn::Mul(load_weights(pairs, i, count), load_pairs(pairs.is_other, i, count)), hn::Set(kFloats, gamma));
    const Floats square = hn::Add(load_pairs(pairs.squares, i, count), epsilon);
    const Floats root_square = hn::Add(load_pairs(pairs.root_squares, i, count), epsilon);
    const Floats per_norms = hn::Div(hn::Set(kFloats, 1), hn::Mul(hn::Sqrt(square), hn::Sqrt(root_square)));
    const Floats cosine = hn::Mul(load_pairs(pairs.dots, i, count), per_norms);
    const Floats agreement = hn::MulAdd(cosine, signed_half, half);  // (1 + s c) / 2
    const Floats clamped = hn::Max(agreement, floor);
    loss = hn::NegMulAdd(weight, hn::Log(kFloats, clamped), with_any_nan(loss, hn::Add(square, root_square)));

    const Floats unclamped_slope = hn::Div(hn::Mul(hn::Neg(weight), signed_half), clamped);
    const Floats cosine_slope = hn::IfThenElseZero(hn::Ge(agreement, floor), unclamped_slope);
    const Floats by_cosine = hn::Mul(cosine_slope, cosine);
    hn::StoreU(hn::Mul(cosine_slope, per_norms), kFloats, &pairs.across[i]);
    hn::StoreU(hn::Div(by_cosine, square), kFloats, &pairs.radial[i]);
    hn::StoreU(hn::Div(by_cosine, root_square), kFloats, &pairs.root_radial[i]);
  }
  return sum_lanes(loss);
}

HWY_NOINLINE float score_global(Pairs& pairs, std::size_t count, float sign, float lambda) {
  const Floats zero = hn::Zero(kFloats);
  const Floats one = hn::Set(kFloats, 1);
  Floats loss = zero;
  for (std::size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
    const Floats weight = hn::Mul(load_weights(pairs, i, count), hn::Set(kFloats, lambda));
    const Floats signed_margin = hn::Mul(load_pairs(pairs.dots, i, count), hn::Set(kFloats, sign));
    // e^−|m| cannot overflow. The floor keeps squared gradients clear of denormals, which are slow.
    const Floats decay = hn::Exp(kFloats, hn::Max(hn::Neg(hn::Abs(signed_margin)), hn::Set(kFloats, -30)));
    const Floats minus_log_sigmoid =
        hn::Add(hn::Max(hn::Neg(signed_margin), zero), hn::Log(kFloats, hn::Add(one, decay)));
    loss = hn::MulAdd(weight, minus_log_sigmoid, with_any_nan(loss, signed_margin));

    const Floats opposite_sigmoid =
        hn::Div(hn::IfThenElse(hn::Gt(signed_margin, zero), decay, one), hn::Add(one, decay));
    const Floats margin_slope = hn::Mul(hn::Mul(weight, hn::Set(kFloats, -sign)), opposite_sigmoid);
    hn::StoreU(margin_slope, kFloats, &pairs.slopes[i]);
  }
  return sum_lanes(loss);
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
