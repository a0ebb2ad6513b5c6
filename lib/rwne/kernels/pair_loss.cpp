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

constexpr std::size_t kRootsAhead = 1;

// The arguments, flat and by value. A vector store may alias anything, so whatever sits behind a pointer is loaded
// again after each one.
struct Flat {
  explicit Flat(const PairLoss& loss)
      : embedding(loss.embedding),
        predictor(loss.predictor),
        partials(loss.partials),
        shares(loss.shares.data()),
        gamma(loss.gamma),
        lambda(loss.lambda),
        roots(loss.batch->roots),
        shared(loss.batch->negatives_per_group),
        negatives(loss.batch->negatives()),
        nodes(loss.batch->nodes.data()),
        first_positive(loss.batch->first_positive.data()),
        positive_weights(loss.batch->positive_weights.data()),
        negative_weights(loss.batch->negative_weights.data()) {}

  const NodeId* positives() const { return nodes + roots + negatives; }
  // `partials` has a row per root and negative slot, then the negatives' rows for W, then the roots' directions.
  std::size_t direction_row(std::size_t root) const { return roots + 2 * negatives + root; }

  ConstRows embedding, predictor;
  Rows partials;
  Share* shares;
  float gamma, lambda;
  std::size_t roots, shared, negatives;
  const NodeId* nodes;
  const std::uint32_t* first_positive;
  const float *positive_weights, *negative_weights;
};

// This thread's scratch memory, with room for `count` values.
template <typename T>
HWY_NOINLINE T* scratch(std::size_t count) {
  thread_local std::vector<T> values;
  if (values.size() < count) values.resize(count);
  return values.data();
}

// The pairs of one root, negatives first. Each array has room for a vector past its end.
struct RootPairs {
  static constexpr std::size_t kArrays = 9;
  RootPairs(float* floats, const float** pointers, std::size_t room)
      : rows(pointers),
        coefficients(floats),
        weights(floats + 2 * room),
        local_weights(weights + room),
        dots(local_weights + room),
        squares(dots + room),
        pulls(squares + room),
        shrinks(pulls + room),
        predicts(shrinks + room) {}

  const float** rows;    // The targets' embeddings, then their predictors, then the root's direction.
  float* coefficients;   // Of those rows in the root's gradient.
  float* weights;        // Negative for a negative pair.
  float* local_weights;  // The same, but 0 for the root itself.
  float *dots, *squares, *pulls, *shrinks, *predicts;
  std::size_t count = 0;
};

// Turns dots with the root's direction into −γ·w·log((1 ± cos) / 2) and its derivatives.
// Returns the coefficient of the direction itself in the root's gradient.
HWY_INLINE float score_local(const RootPairs& pairs, float gamma, float inverse_norm, Floats& loss) {
  const Floats half = hn::Set(kFloats, 0.5F);
  const Floats floor = hn::Set(kFloats, kLogFloor);
  Floats radial = hn::Zero(kFloats);
  for (std::size_t i = 0; i < pairs.count; i += hn::Lanes(kFloats)) {
    const auto live = hn::FirstN(kFloats, pairs.count - i);
    const auto load = [&](const float* array)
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
HWY_INLINE void score_global(const RootPairs& pairs, float lambda, float norm, float* coefficients, Floats& loss) {
  const Floats zero = hn::Zero(kFloats);
  const Floats one = hn::Set(kFloats, 1);
  for (std::size_t i = 0; i < pairs.count; i += hn::Lanes(kFloats)) {
    const auto live = hn::FirstN(kFloats, pairs.count - i);
    const auto load = [&](const float* array)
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

// Asks for the rows of a later root, a few at a time. In one burst the requests would fill the processor's queue
// of misses, and it would wait where it could compute.
class Lookahead {
 public:
  Lookahead(const Flat& in, std::size_t root) : in_(in) {
    if (root >= in.roots) return;
    next_ = in.first_positive[root];
    end_ = in.first_positive[root + 1];
    prefetch_row(in.embedding, in.nodes[root]);
  }
  HWY_INLINE void fetch(std::size_t count) {
    for (; count > 0 && next_ < end_; --count, ++next_) {
      if (in_.gamma > 0) prefetch_row(in_.embedding, in_.positives()[next_]);
      if (in_.lambda > 0) prefetch_row(in_.predictor, in_.positives()[next_]);
    }
  }
  HWY_INLINE void fetch_rest() { fetch(SIZE_MAX); }

 private:
  const Flat& in_;
  std::size_t next_ = 0;
  std::size_t end_ = 0;
};

// Lists the root's targets and weights. Returns the number of rows listed.
HWY_INLINE std::size_t list_pairs(const Flat& in, std::size_t root, const NodeId* negatives, RootPairs& pairs) {
  const std::size_t first = in.first_positive[root];
  const NodeId own = in.nodes[root];
  pairs.count = in.shared + in.first_positive[root + 1] - first;
  const std::size_t global_offset = in.gamma > 0 ? pairs.count : 0;
  const auto list = [&](std::size_t i, NodeId node, float weight) HWY_ATTR {
    pairs.weights[i] = weight;
    pairs.local_weights[i] = weight * static_cast<float>(node != own);
    pairs.rows[i] = in.embedding[node];
    if (in.lambda > 0) pairs.rows[global_offset + i] = in.predictor[node];
  };
  for (std::size_t i = 0; i < in.shared; ++i) list(i, negatives[i], -in.negative_weights[root * in.shared + i]);
  for (std::size_t i = in.shared; i < pairs.count; ++i)
    list(i, in.positives()[first + i - in.shared], in.positive_weights[first + i - in.shared]);
  return global_offset + (in.lambda > 0 ? pairs.count : 0);
}

// Scores one root, and writes its direction and its own gradient.
HWY_INLINE void forward_root(const Flat& in, std::size_t root, const NodeId* negatives, RootPairs& pairs, Floats& local,
                             Floats& global) {
  const std::size_t dim = in.embedding.columns;
  const std::size_t shared = in.shared;
  Lookahead ahead(in, root + kRootsAhead);
  const std::size_t listed = list_pairs(in, root, negatives, pairs);
  const float* vector = in.embedding[in.nodes[root]];
  float* direction = in.partials[in.direction_row(root)];
  const float norm = std::sqrt(dot(vector, vector, dim) + kNormEpsilon);
  const float inverse_norm = 1 / norm;
  ahead.fetch(1);
  weighted_sum(&vector, &inverse_norm, 1, dim, direction);

  float radial = 0;
  if (in.gamma > 0) {
    dots<false>(direction, pairs.rows, shared, dim, pairs.dots, nullptr);
    ahead.fetch(2);
    dots<true>(direction, pairs.rows + shared, pairs.count - shared, dim, pairs.dots + shared, pairs.squares + shared);
    ahead.fetch(2);
    radial = score_local(pairs, in.gamma, inverse_norm, local);
  }
  if (in.lambda > 0) {
    dots<false>(direction, pairs.rows + listed - pairs.count, pairs.count, dim, pairs.dots, nullptr);
    ahead.fetch(2);
    score_global(pairs, in.lambda, norm, pairs.coefficients + listed - pairs.count, global);
  }
  ahead.fetch_rest();
  pairs.rows[listed] = direction;
  pairs.coefficients[listed] = radial;
  weighted_sum(pairs.rows, pairs.coefficients, listed + 1, dim, in.partials[root]);
}

HWY_FLATTEN LossTerms forward_group(const PairLoss& loss, std::size_t group) {
  const Flat in(loss);
  const std::size_t dim = in.embedding.columns;
  const std::size_t shared = in.shared;
  const std::size_t first_root = group * loss.batch->group_size;
  const std::size_t roots = std::min(loss.batch->group_size, in.roots - first_root);
  const std::size_t first_negative = in.roots + group * shared;
  const NodeId* negatives = in.nodes + first_negative;
  for (std::size_t i = 0; i < shared; ++i) {
    if (in.gamma > 0) prefetch_row(in.embedding, negatives[i]);
    if (in.lambda > 0) prefetch_row(in.predictor, negatives[i]);
  }
  for (std::size_t i = 0; i < kRootsAhead; ++i) Lookahead(in, first_root + i).fetch_rest();

  std::size_t room = 0;
  for (std::size_t root = first_root; root < first_root + roots; ++root) {
    room = std::max(room, shared + in.first_positive[root + 1] - in.first_positive[root] + kMostLanes);
  }
  // What the roots owe each shared negative, as [negatives, roots], lies after the arrays of one root.
  RootPairs pairs(scratch<float>(RootPairs::kArrays * room + 2 * shared * roots),
                  scratch<const float*>(2 * room + roots), room);
  float* owed_pulls = pairs.predicts + room;
  float* owed_predicts = owed_pulls + shared * roots;
  const float** directions = pairs.rows + 2 * room;
  if (in.gamma == 0) std::fill(pairs.pulls, pairs.predicts, 0.0F);
  if (in.lambda == 0) std::fill_n(pairs.predicts, room, 0.0F);
  for (std::size_t i = 0; i < shared; ++i) {
    if (in.gamma > 0) pairs.squares[i] = dot(in.embedding[negatives[i]], in.embedding[negatives[i]], dim);
    in.shares[first_negative + i] = {static_cast<std::uint32_t>(first_negative + i), 1, 0, 1};
  }

  Floats local = hn::Zero(kFloats);
  Floats global = hn::Zero(kFloats);
  for (std::size_t member = 0; member < roots; ++member) {
    const std::size_t root = first_root + member;
    forward_root(in, root, negatives, pairs, local, global);
    const auto direction = static_cast<std::uint32_t>(in.direction_row(root));
    directions[member] = in.partials[direction];
    in.shares[root] = {static_cast<std::uint32_t>(root), 1, 0, 0};
    for (std::size_t i = 0; i < shared; ++i) {
      owed_pulls[i * roots + member] = pairs.pulls[i];
      owed_predicts[i * roots + member] = pairs.predicts[i];
      in.shares[first_negative + i].shrink += pairs.shrinks[i];
    }
    Share* share = in.shares + in.roots + in.negatives + in.first_positive[root];
    for (std::size_t i = shared; i < pairs.count; ++i)
      *share++ = {direction, pairs.pulls[i], pairs.shrinks[i], pairs.predicts[i]};
  }
  for (std::size_t i = 0; i < shared; ++i) {
    weighted_sum(directions, owed_pulls + i * roots, in.gamma > 0 ? roots : 0, dim, in.partials[first_negative + i]);
    if (in.lambda > 0)
      weighted_sum(directions, owed_predicts + i * roots, roots, dim, in.partials[first_negative + in.negatives + i]);
  }
  return {sum_lanes(local), sum_lanes(global)};
}

HWY_FLATTEN void backward_rows(const PairLoss& loss, std::size_t begin, std::size_t end, float scale,
                               Rows embedding_gradient, Rows predictor_gradient) {
  constexpr std::size_t kTermsAhead = 8;
  const Flat in(loss);
  const std::size_t dim = in.embedding.columns;
  const std::int64_t* rows = loss.batch->rows.data();
  const std::uint32_t* first_use = loss.batch->first_use.data();

  // First all the shares, in one loop whose cache misses overlap. Each row's terms start with room for its own vector.
  const std::size_t terms = first_use[end] - first_use[begin] + (end - begin);
  const float** local_rows = scratch<const float*>(2 * terms);
  const float** global_rows = local_rows + terms;
  float* pulls = scratch<float>(2 * terms);
  float* predicts = pulls + terms;
  const std::uint32_t* uses = loss.batch->uses.data();
  std::size_t term = 0;
  for (std::size_t use = first_use[begin]; use < first_use[end]; ++use) __builtin_prefetch(&in.shares[uses[use]]);
  for (std::size_t row = begin; row < end; ++row) {
    const std::size_t own = term++;
    float shrink = 0;
    for (std::size_t use = first_use[row]; use < first_use[row + 1]; ++use, ++term) {
      const Share share = in.shares[uses[use]];
      const bool is_negative = uses[use] - in.roots < in.negatives;
      local_rows[term] = in.partials[share.partial];
      global_rows[term] = in.partials[share.partial + (is_negative ? in.negatives : 0)];
      pulls[term] = share.pull * scale;
      predicts[term] = share.predict * scale;
      shrink += share.shrink;
    }
    local_rows[own] = in.gamma > 0 ? in.embedding[static_cast<std::size_t>(rows[row])] : local_rows[term - 1];
    pulls[own] = -shrink * scale;
  }

  std::size_t fetched = 0;
  const std::size_t last = term;
  term = 0;
  for (std::size_t row = begin; row < end; ++row) {
    const std::size_t count = first_use[row + 1] - first_use[row] + 1;
    for (; fetched < std::min(last, term + count + kTermsAhead); ++fetched) prefetch_floats(local_rows[fetched], dim);
    weighted_sum(local_rows + term, pulls + term, count, dim, embedding_gradient[row]);
    if (in.lambda > 0)
      weighted_sum(global_rows + term + 1, predicts + term + 1, count - 1, dim, predictor_gradient[row]);
    term += count;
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
