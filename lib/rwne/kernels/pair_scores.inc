// From a root's dot products to its loss and the factors of its gradients, a vector of pairs at a time.
// pair_loss.h derives the formulas. Only loss_forward.cpp includes this, once per Highway target.

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

/// One root and its pairs: the group's negatives, then its own positives. Each array has a vector's room past its end.
struct RootPairs {
  void make_room(std::size_t most_pairs) {
    const std::size_t room = most_pairs + kMostLanes;
    if (weights.size() >= room) return;
    for (auto* array : {&weights, &local_weights, &dots, &squares, &to_embedding, &radial, &to_predictor}) {
      array->resize(room);
    }
    root_rows.resize(2 * room);
    root_factors.resize(2 * room);
  }

  std::size_t count = 0;
  float norm = 0;                    // |vᵢ|
  const float* direction = nullptr;  // uᵢ

  std::vector<float> weights;        // s w
  std::vector<float> local_weights;  // The same, but 0 where j is the root itself.
  std::vector<float> dots;           // uᵢ·vⱼ for the local term, then uᵢ·Wⱼ for the global one.
  std::vector<float> squares;        // |vⱼ|²

  // The fields of each pair's GradientTerm.
  std::vector<float> to_embedding;
  std::vector<float> radial;
  std::vector<float> to_predictor;

  // ∇vᵢ = Σ root_factors × root_rows. The rows are each vⱼ if γ > 0, then each Wⱼ if λ > 0, then uᵢ.
  std::vector<const float*> root_rows;
  std::vector<float> root_factors;
  std::size_t first_predictor = 0;
  float direction_factor = 0;  // −Σ g c / |vᵢ|
};

/// The values from `first` on, with 0 past the last pair.
HWY_INLINE Floats load_pairs(const std::vector<float>& values, std::size_t first, std::size_t count) {
  return hn::IfThenElseZero(hn::FirstN(kFloats, count - first), hn::LoadU(kFloats, &values[first]));
}

/// Max and Log swallow a NaN in `values`, so a product with 0 carries it into the loss.
HWY_INLINE Floats with_any_nan(Floats loss, Floats values) { return hn::MulAdd(values, hn::Zero(kFloats), loss); }

HWY_INLINE void score_local(RootPairs& pairs, float gamma, Floats& loss) {
  const Floats half = hn::Set(kFloats, 0.5F);
  const Floats floor = hn::Set(kFloats, kLogFloor);
  const float inverse_root_norm = 1 / pairs.norm;
  const std::size_t count = pairs.count;
  Floats slopes_by_cosines = hn::Zero(kFloats);
  for (std::size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
    const Floats weight = hn::Mul(load_pairs(pairs.local_weights, i, count), hn::Set(kFloats, gamma));
    const Floats square = hn::Add(load_pairs(pairs.squares, i, count), hn::Set(kFloats, kNormEpsilon));
    const Floats inverse_norm = hn::Div(hn::Set(kFloats, 1), hn::Sqrt(square));
    const Floats cosine = hn::Mul(load_pairs(pairs.dots, i, count), inverse_norm);
    const Floats agreement = hn::MulAdd(cosine, hn::CopySign(half, weight), half);  // (1 + s c) / 2
    const Floats clamped = hn::Max(agreement, floor);
    loss = hn::NegMulAdd(hn::Abs(weight), hn::Log(kFloats, clamped), with_any_nan(loss, square));

    const Floats unclamped_slope = hn::Div(hn::Mul(hn::Neg(weight), half), clamped);
    const Floats cosine_slope = hn::IfThenElseZero(hn::Ge(agreement, floor), unclamped_slope);
    const Floats to_embedding = hn::Mul(cosine_slope, inverse_norm);
    slopes_by_cosines = hn::MulAdd(cosine_slope, cosine, slopes_by_cosines);
    hn::StoreU(to_embedding, kFloats, &pairs.to_embedding[i]);
    hn::StoreU(hn::Mul(hn::Mul(to_embedding, cosine), inverse_norm), kFloats, &pairs.radial[i]);
    hn::StoreU(hn::Mul(to_embedding, hn::Set(kFloats, inverse_root_norm)), kFloats, &pairs.root_factors[i]);
  }
  pairs.direction_factor = -sum_lanes(slopes_by_cosines) * inverse_root_norm;
}

HWY_INLINE void score_global(RootPairs& pairs, float lambda, Floats& loss) {
  const Floats zero = hn::Zero(kFloats);
  const Floats one = hn::Set(kFloats, 1);
  const Floats norm = hn::Set(kFloats, pairs.norm);
  const std::size_t count = pairs.count;
  for (std::size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
    const Floats weight = hn::Mul(load_pairs(pairs.weights, i, count), hn::Set(kFloats, lambda));
    const Floats signed_margin = hn::Mul(load_pairs(pairs.dots, i, count), hn::CopySign(norm, weight));
    // e^−|m| cannot overflow. The floor keeps squared gradients clear of denormals, which are slow.
    const Floats decay = hn::Exp(kFloats, hn::Max(hn::Neg(hn::Abs(signed_margin)), hn::Set(kFloats, -30)));
    const Floats minus_log_sigmoid =
        hn::Add(hn::Max(hn::Neg(signed_margin), zero), hn::Log(kFloats, hn::Add(one, decay)));
    loss = hn::MulAdd(hn::Abs(weight), minus_log_sigmoid, with_any_nan(loss, signed_margin));

    const Floats opposite_sigmoid =
        hn::Div(hn::IfThenElse(hn::Gt(signed_margin, zero), decay, one), hn::Add(one, decay));
    const Floats margin_slope = hn::Mul(hn::Neg(weight), opposite_sigmoid);
    hn::StoreU(margin_slope, kFloats, &pairs.root_factors[pairs.first_predictor + i]);
    hn::StoreU(hn::Mul(margin_slope, norm), kFloats, &pairs.to_predictor[i]);
  }
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
