#include "rwne/kernels/pair_loss.h"

#include <algorithm>
#include <cmath>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rwne/kernels/pair_loss.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
#include "rwne/kernels/row_ops.inc"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

// The pairs of one root, negatives first. Each array has room for a vector past its end.
struct RootPairs {
  std::vector<const float*> rows;    // The targets' embeddings, then their predictors, then the root's direction.
  std::vector<float> coefficients;   // Of those rows in the root's gradient.
  std::vector<float> weights;        // Negative for a negative pair.
  std::vector<float> local_weights;  // The same, but 0 for the root itself.
  std::vector<float> dots, squares, pulls, shrinks, predicts;
  std::size_t count = 0;

  void reserve(std::size_t pairs) {
    if (weights.size() >= pairs + kMostLanes) return;
    for (auto* array : {&weights, &local_weights, &dots, &squares, &pulls, &shrinks, &predicts})
      array->resize(pairs + kMostLanes);
    rows.resize(2 * pairs + kMostLanes + 1);
    coefficients.resize(rows.size());
  }
};

// What a group's roots owe each shared negative, as [negatives, roots].
struct NegativeSums {
  std::vector<float> pulls, predicts;
  std::vector<const float*> directions;
};

// Turns dots with the root's direction into −γ·w·log((1 ± cos) / 2) and its derivatives.
// Returns the coefficient of the direction itself in the root's gradient.
HWY_INLINE float score_local(RootPairs& pairs, float gamma, float inverse_norm, Floats& loss) {
  const Floats half = hn::Set(kFloats, 0.5F);
  const Floats floor = hn::Set(kFloats, kLogFloor);
  Floats radial = hn::Zero(kFloats);
  for (std::size_t i = 0; i < pairs.count; i += hn::Lanes(kFloats)) {
    const auto live = hn::FirstN(kFloats, pairs.count - i);
    const auto load = [&](const std::vector<float>& array)
                          HWY_ATTR { return hn::IfThenElseZero(live, hn::LoadU(kFloats, &array[i])); };
    const Floats weight = hn::Mul(load(pairs.local_weights), hn::Set(kFloats, gamma));
    const Floats square = hn::Add(load(pairs.squares), hn::Set(kFloats, kNormEpsilon));
    const Floats inverse = hn::Div(hn::Set(kFloats, 1), hn::Sqrt(square));
    const Floats cosine = hn::Mul(load(pairs.dots), inverse);
    const Floats agreement = hn::MulAdd(cosine, hn::CopySign(half, weight), half);
    const Floats clamped = hn::Max(agreement, floor);
    // Max and Log swallow a NaN, so it is carried into the loss by a product with 0.
    loss = hn::NegMulAdd(hn::Abs(weight), hn::Log(kFloats, clamped), hn::MulAdd(square, hn::Zero(kFloats), loss));
    const Floats slope = hn::IfThenElseZero(hn::Ge(agreement, floor), hn::Div(hn::Mul(hn::Neg(weight), half), clamped));
    const Floats pull = hn::Mul(slope, inverse);
    radial = hn::MulAdd(slope, cosine, radial);
    hn::StoreU(pull, kFloats, &pairs.pulls[i]);
    hn::StoreU(hn::Mul(hn::Mul(pull, cosine), inverse), kFloats, &pairs.shrinks[i]);
    hn::StoreU(hn::Mul(pull, hn::Set(kFloats, inverse_norm)), kFloats, &pairs.coefficients[i]);
  }
  return -sum_lanes(radial) * inverse_norm;
}

// Turns dots into −λ·w·log σ(±W·v) and its derivatives, which go to `coefficients`.
HWY_INLINE void score_global(RootPairs& pairs, float lambda, float norm, float* coefficients, Floats& loss) {
  const Floats zero = hn::Zero(kFloats);
  const Floats one = hn::Set(kFloats, 1);
  for (std::size_t i = 0; i < pairs.count; i += hn::Lanes(kFloats)) {
    const auto live = hn::FirstN(kFloats, pairs.count - i);
    const auto load = [&](const std::vector<float>& array)
                          HWY_ATTR { return hn::IfThenElseZero(live, hn::LoadU(kFloats, &array[i])); };
    const Floats weight = hn::Mul(load(pairs.weights), hn::Set(kFloats, lambda));
    const Floats margin = hn::Mul(load(pairs.dots), hn::CopySign(hn::Set(kFloats, norm), weight));
    // The floor keeps squared gradients clear of denormals, which are slow.
    const Floats decay = hn::Exp(kFloats, hn::Max(hn::Neg(hn::Abs(margin)), hn::Set(kFloats, -30)));
    const Floats softplus = hn::Add(hn::Max(hn::Neg(margin), zero), hn::Log(kFloats, hn::Add(one, decay)));
    loss = hn::MulAdd(hn::Abs(weight), softplus, hn::MulAdd(margin, zero, loss));
    const Floats miss = hn::Div(hn::IfThenElse(hn::Gt(margin, zero), decay, one), hn::Add(one, decay));
    const Floats slope = hn::Mul(hn::Neg(weight), miss);
    hn::StoreU(slope, kFloats, coefficients + i);
    hn::StoreU(hn::Mul(slope, hn::Set(kFloats, norm)), kFloats, &pairs.predicts[i]);
  }
}

// Where things lie in `partials`: a row per root and negative slot, then the negatives' rows for W, then directions.
HWY_INLINE std::size_t direction_row(const Batch& batch, std::size_t root) {
  return batch.first_positive_slot() + batch.negatives() + root;
}

HWY_INLINE void prefetch_root(const PairLoss& loss, std::size_t root) {
  const Batch& batch = *loss.batch;
  if (root >= batch.roots) return;
  prefetch_row(loss.embedding, batch.nodes[root]);
  const NodeId* positives = batch.nodes.data() + batch.first_positive_slot();
  for (std::size_t i = batch.first_positive[root]; i < batch.first_positive[root + 1]; ++i) {
    if (loss.gamma > 0) prefetch_row(loss.embedding, positives[i]);
    if (loss.lambda > 0) prefetch_row(loss.predictor, positives[i]);
  }
}

// Lists the root's targets and weights. Returns the number of rows listed.
HWY_INLINE std::size_t list_pairs(const PairLoss& loss, std::size_t root, const NodeId* negatives, RootPairs& pairs) {
  const Batch& batch = *loss.batch;
  const std::size_t shared = batch.negatives_per_group;
  const std::size_t first = batch.first_positive[root];
  const NodeId* positives = batch.nodes.data() + batch.first_positive_slot() + first;
  pairs.count = shared + batch.first_positive[root + 1] - first;
  pairs.reserve(pairs.count);
  const std::size_t global_offset = loss.gamma > 0 ? pairs.count : 0;
  const auto list = [&](std::size_t i, NodeId node, float weight) HWY_ATTR {
    pairs.weights[i] = weight;
    pairs.local_weights[i] = weight * static_cast<float>(node != batch.nodes[root]);
    pairs.rows[i] = loss.embedding[node];
    if (loss.lambda > 0) pairs.rows[global_offset + i] = loss.predictor[node];
  };
  for (std::size_t i = 0; i < shared; ++i) list(i, negatives[i], -batch.negative_weights[root * shared + i]);
  for (std::size_t i = shared; i < pairs.count; ++i)
    list(i, positives[i - shared], batch.positive_weights[first + i - shared]);
  return global_offset + (loss.lambda > 0 ? pairs.count : 0);
}

// Scores one root, and writes its direction and its own gradient.
HWY_INLINE void forward_root(const PairLoss& loss, std::size_t root, const NodeId* negatives, RootPairs& pairs,
                             Floats& local, Floats& global) {
  const Batch& batch = *loss.batch;
  const std::size_t dim = loss.embedding.columns;
  const std::size_t shared = batch.negatives_per_group;
  const float* vector = loss.embedding[batch.nodes[root]];
  float* direction = loss.partials[direction_row(batch, root)];
  const float norm = std::sqrt(dot(vector, vector, dim) + kNormEpsilon);
  const float inverse_norm = 1 / norm;
  weighted_sum(&vector, &inverse_norm, 1, dim, direction);

  const std::size_t listed = list_pairs(loss, root, negatives, pairs);
  float radial = 0;
  if (loss.gamma > 0) {
    dots<false>(direction, pairs.rows.data(), shared, dim, pairs.dots.data(), nullptr);
    dots<true>(direction, &pairs.rows[shared], pairs.count - shared, dim, &pairs.dots[shared], &pairs.squares[shared]);
    radial = score_local(pairs, loss.gamma, inverse_norm, local);
  }
  if (loss.lambda > 0) {
    dots<false>(direction, &pairs.rows[listed - pairs.count], pairs.count, dim, pairs.dots.data(), nullptr);
    score_global(pairs, loss.lambda, norm, &pairs.coefficients[listed - pairs.count], global);
  }
  pairs.rows[listed] = direction;
  pairs.coefficients[listed] = radial;
  weighted_sum(pairs.rows.data(), pairs.coefficients.data(), listed + 1, dim, loss.partials[root]);
}

LossTerms forward_group(const PairLoss& loss, std::size_t group) {
  thread_local RootPairs own_pairs;
  thread_local NegativeSums own_sums;
  RootPairs& pairs = own_pairs;
  NegativeSums& sums = own_sums;
  const Batch& batch = *loss.batch;
  const std::size_t dim = loss.embedding.columns;
  const std::size_t shared = batch.negatives_per_group;
  const std::size_t first_root = group * batch.group_size;
  const std::size_t roots = std::min(batch.group_size, batch.roots - first_root);
  const std::size_t first_negative = batch.roots + group * shared;
  const NodeId* negatives = batch.nodes.data() + first_negative;
  const bool has_local = loss.gamma > 0;
  const bool has_global = loss.lambda > 0;

  for (std::size_t i = 0; i < shared; ++i) {
    if (has_local) prefetch_row(loss.embedding, negatives[i]);
    if (has_global) prefetch_row(loss.predictor, negatives[i]);
  }
  prefetch_root(loss, first_root);
  pairs.reserve(shared);
  sums.pulls.resize(shared * roots);
  sums.predicts.resize(shared * roots);
  sums.directions.resize(roots);
  for (std::size_t i = 0; i < shared; ++i) {
    if (has_local) pairs.squares[i] = dot(loss.embedding[negatives[i]], loss.embedding[negatives[i]], dim);
    loss.shares[first_negative + i] = {static_cast<std::uint32_t>(first_negative + i), has_local ? 1.0F : 0.0F, 0, 1};
  }

  LossTerms terms;
  for (std::size_t member = 0; member < roots; ++member) {
    const std::size_t root = first_root + member;
    prefetch_root(loss, root + 1);
    Floats local = hn::Zero(kFloats);
    Floats global = hn::Zero(kFloats);
    forward_root(loss, root, negatives, pairs, local, global);
    terms.local += sum_lanes(local);
    terms.global += sum_lanes(global);

    const auto direction = static_cast<std::uint32_t>(direction_row(batch, root));
    sums.directions[member] = loss.partials[direction];
    loss.shares[root] = {static_cast<std::uint32_t>(root), 1, 0, 0};
    for (std::size_t i = 0; i < shared; ++i) {
      sums.pulls[i * roots + member] = pairs.pulls[i];
      sums.predicts[i * roots + member] = pairs.predicts[i];
      if (has_local) loss.shares[first_negative + i].shrink += pairs.shrinks[i];
    }
    Share* share = loss.shares.data() + batch.first_positive_slot() + batch.first_positive[root];
    for (std::size_t i = shared; i < pairs.count; ++i) {
      *share++ = {direction, has_local ? pairs.pulls[i] : 0, has_local ? pairs.shrinks[i] : 0,
                  has_global ? pairs.predicts[i] : 0};
    }
  }
  for (std::size_t i = 0; i < shared; ++i) {
    float* pull = loss.partials[first_negative + i];
    weighted_sum(sums.directions.data(), &sums.pulls[i * roots], has_local ? roots : 0, dim, pull);
    if (has_global)
      weighted_sum(sums.directions.data(), &sums.predicts[i * roots], roots, dim, pull + batch.negatives() * dim);
  }
  return terms;
}

void backward_rows(const PairLoss& loss, std::size_t begin, std::size_t end, float scale, Rows embedding_gradient,
                   Rows predictor_gradient) {
  constexpr std::size_t kRowsAhead = 4;
  constexpr std::size_t kUsesAhead = 6;
  thread_local RootPairs own_terms;
  RootPairs& terms = own_terms;
  const Batch& batch = *loss.batch;
  const std::size_t dim = loss.embedding.columns;
  const std::size_t first_positive = batch.first_positive_slot();
  const std::size_t negatives = batch.negatives();
  const std::size_t last_use = batch.uses.size() - 1;
  for (std::size_t row = begin; row < end; ++row) {
    if (row + kRowsAhead < end && loss.gamma > 0)
      prefetch_row(loss.embedding, static_cast<std::size_t>(batch.rows[row + kRowsAhead]));
    const std::size_t first = batch.first_use[row];
    const std::size_t count = batch.first_use[row + 1] - first;
    terms.reserve(count + 1);
    const float** global_rows = &terms.rows[count + 1];
    float shrink = 0;
    for (std::size_t i = 0; i < count; ++i) {
      __builtin_prefetch(&loss.shares[batch.uses[std::min(first + i + 3 * kUsesAhead, last_use)]]);
      prefetch_row(loss.partials, loss.shares[batch.uses[std::min(first + i + kUsesAhead, last_use)]].partial);
      const std::size_t slot = batch.uses[first + i];
      const Share& share = loss.shares[slot];
      const bool is_negative = slot - batch.roots < first_positive - batch.roots;
      terms.rows[i] = loss.partials[share.partial];
      terms.pulls[i] = share.pull * scale;
      global_rows[i] = loss.partials[share.partial + (is_negative ? negatives : 0)];
      terms.predicts[i] = share.predict * scale;
      shrink += share.shrink;
    }
    terms.rows[count] = loss.embedding[static_cast<std::size_t>(batch.rows[row])];
    terms.pulls[count] = -shrink * scale;
    weighted_sum(terms.rows.data(), terms.pulls.data(), count + (loss.gamma > 0 ? 1 : 0), dim, embedding_gradient[row]);
    if (loss.lambda > 0) weighted_sum(global_rows, terms.predicts.data(), count, dim, predictor_gradient[row]);
  }
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rwne::kernels {

HWY_EXPORT(forward_group);
HWY_EXPORT(backward_rows);

LossTerms forward_group(const PairLoss& loss, std::size_t group) {
  return HWY_DYNAMIC_DISPATCH(forward_group)(loss, group);
}

void backward_rows(const PairLoss& loss, std::size_t begin, std::size_t end, float scale, Rows embedding_gradient,
                   Rows predictor_gradient) {
  HWY_DYNAMIC_DISPATCH(backward_rows)(loss, begin, end, scale, embedding_gradient, predictor_gradient);
}

}  // namespace rwne::kernels
#endif
