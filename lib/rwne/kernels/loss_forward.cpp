// The forward pass of pair_loss.h. A group's pairs with its shared negatives are small matrix products. Its positives
// go through in tiles of a few roots, one phase at a time: the rows of a tile stay in the first cache, and each phase
// is one loop over all its pairs.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "rwne/kernels/pair_loss.h"
#include "rwne/kernels/products.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rwne/kernels/loss_forward.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
#include "rwne/kernels/row_ops.inc"
#include "rwne/kernels/pair_scores.inc"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

constexpr std::size_t kTileBytes = 16 << 10;  // Of the positives' rows. As many again are on their way.

// One thread's memory, kept from group to group.
struct ForwardScratch {
  Pairs negatives;  // [roots, negatives]
  Pairs positives;  // Those of a tile.
  Matrix rows;      // In float32: the group's roots, its negatives' embeddings, and their predictors.
  std::vector<float> root_squares;
};

HWY_NOINLINE ForwardScratch& forward_scratch() {
  thread_local ForwardScratch scratch;
  return scratch;
}

// `Value` is what the tables hold.
template <typename Value>
class GroupForward {
 public:
  GroupForward(const PairLoss& loss, std::size_t group)
      : loss_(loss),
        batch_(*loss.batch),
        layout_(batch_),
        scratch_(forward_scratch()),
        embedding_(loss.embedding),
        predictor_(loss.predictor),
        dim_(loss.embedding.columns),
        has_local_(loss.gamma > 0),
        has_global_(loss.lambda > 0),
        first_root_(group * batch_.group_size),
        end_root_(std::min(first_root_ + batch_.group_size, batch_.roots)),
        shared_(batch_.negatives_per_group),
        first_negative_(group * shared_),
        positives_(batch_.nodes.data() + batch_.first_positive_slot()),
        first_positive_(batch_.first_positive.data()),
        tile_pairs_(kTileBytes / loss.embedding.row_bytes() / (has_local_ && has_global_ ? 2 : 1) + 1) {
    const std::size_t roots = end_root_ - first_root_;
    if (scratch_.rows.rows() < roots + 2 * shared_ || scratch_.rows.columns() != dim_)
      scratch_.rows = Matrix(roots + 2 * shared_, dim_);
    roots_ = scratch_.rows.view().slice(0, roots);
    negative_embeddings_ = scratch_.rows.view().slice(roots, roots + shared_);
    negative_predictors_ = scratch_.rows.view().slice(roots + shared_, roots + 2 * shared_);
  }

  LossTerms run() {
    prefetch_lists();
    copy_roots();
    score_negatives();
    for (std::size_t first = first_root_, end = first; first < end_root_; first = end) {
      while (++end < end_root_ && first_positive_[end + 1] - first_positive_[first] <= tile_pairs_) {
      }
      score_positives(first, end);
      for (std::size_t root = first; root < end; ++root) save_root(root, first_positive_[first]);
    }
    return terms_;
  }

 private:
  // A tile asks for the rows of the next in two halves, one in each of its long phases. In one burst the requests would
  // fill the processor's queue of misses, and it would wait where it could compute.
  HWY_INLINE void prefetch_half(std::size_t positive, std::size_t half) const {
    const NodeId node = positives_[HWY_MIN(positive, first_positive_[end_root_] - 1)];
    if (has_local_) prefetch_bytes(embedding_[node] + half * (dim_ / 2), (dim_ + 1) / 2 * sizeof(Value));
    if (has_global_) prefetch_bytes(predictor_[node] + half * (dim_ / 2), (dim_ + 1) / 2 * sizeof(Value));
  }

  // The loader wrote these on another core.
  void prefetch_lists() const {
    const std::size_t first = first_positive_[first_root_];
    const std::size_t count = first_positive_[end_root_] - first;
    prefetch_bytes(positives_ + first, count * sizeof(NodeId));
    prefetch_floats(batch_.positive_weights.data() + first, count);
    prefetch_floats(batch_.negative_weights.data() + first_root_ * shared_, roots_.rows * shared_);
    for (std::size_t i = 0; i < shared_; ++i) {
      if (has_local_) prefetch_row(loss_.embedding, negative(i));
      if (has_global_) prefetch_row(loss_.predictor, negative(i));
    }
  }

  NodeId negative(std::size_t i) const { return batch_.nodes[batch_.roots + first_negative_ + i]; }

  void copy_roots() {
    constexpr std::size_t kAhead = 8;
    const NodeId* nodes = &batch_.nodes[first_root_];
    Value* copies = reinterpret_cast<Value*>(loss_.saved[layout_.root_copy(0)]) + first_root_ * dim_;
    const auto prefetch = [&](std::size_t i) {
      prefetch_row(loss_.embedding, nodes[i]);
      // A store that misses the cache holds up all stores after it.
      prefetch_bytes<kToWrite>(copies + i * dim_, dim_ * sizeof(Value));
    };
    scratch_.root_squares.resize(roots_.rows);
    for (std::size_t i = 0; i < HWY_MIN(kAhead, roots_.rows); ++i) prefetch(i);
    for (std::size_t i = 0; i < roots_.rows; ++i) {
      if (i + kAhead < roots_.rows) prefetch(i + kAhead);
      const Value* vector = embedding_[nodes[i]];
      scratch_.root_squares[i] = dot(vector, vector, dim_);
      scale_row(vector, 1, dim_, roots_[i]);
      std::memcpy(copies + i * dim_, vector, dim_ * sizeof(Value));
    }
  }

  // Leaves the terms of the negatives' slots, and the sums that those refer to.
  void score_negatives() {
    Pairs& pairs = scratch_.negatives;
    const std::size_t roots = roots_.rows;
    const std::size_t count = roots * shared_;
    pairs.make_room(count);
    pairs.weights = batch_.negative_weights.data() + first_root_ * shared_;
    for (std::size_t i = 0; i < shared_; ++i) {
      const NodeId node = negative(i);
      if (has_local_) scale_row(embedding_[node], 1, dim_, negative_embeddings_[i]);
      if (has_global_) scale_row(predictor_[node], 1, dim_, negative_predictors_[i]);
      const float square = has_local_ ? dot(negative_embeddings_[i], negative_embeddings_[i], dim_) : 0;
      for (std::size_t root = 0; root < roots; ++root) {
        pairs.root_squares[root * shared_ + i] = scratch_.root_squares[root];
        pairs.is_other[root * shared_ + i] = static_cast<float>(node != batch_.nodes[first_root_ + root]);
        pairs.squares[root * shared_ + i] = square;
      }
    }
    const std::size_t first = first_positive_[first_root_];
    for (std::size_t i = first; i < HWY_MIN(first + tile_pairs_, first_positive_[end_root_]); ++i) {
      prefetch_half(i, 0);
      prefetch_half(i, 1);
    }
    const auto sums_from = [&](std::size_t row) { return loss_.saved.slice(row, row + shared_); };
    const Rows embedding_sums = sums_from(layout_.negative_embedding_sum(first_negative_));
    if (has_local_) {
      multiply_by_rows(roots_, negative_embeddings_, pairs.dots.data(), shared_);
      terms_.local += score_local(pairs, count, -1, loss_.gamma);
      kernels::multiply({pairs.across.data(), 1, shared_}, roots_, embedding_sums);
    } else {
      std::ranges::fill(embedding_sums.values(), 0.0F);
    }
    if (has_global_) {
      multiply_by_rows(roots_, negative_predictors_, pairs.dots.data(), shared_);
      terms_.global += score_global(pairs, count, -1, loss_.lambda);
      kernels::multiply({pairs.slopes.data(), 1, shared_}, roots_,
                        sums_from(layout_.negative_predictor_sum(first_negative_)));
    }
    for (std::size_t i = 0; i < shared_; ++i) {
      float radial = 0;
      for (std::size_t root = 0; has_local_ && root < roots; ++root) radial += pairs.radial[root * shared_ + i];
      loss_.gradient_terms[batch_.roots + first_negative_ + i] = {layout_.negative_embedding_sum(first_negative_ + i),
                                                                  1, radial, 1};
    }
  }

  template <bool WithSquares>
  HWY_INLINE void multiply_positives(TypedRows<const Value> table, std::size_t first, std::size_t count,
                                     bool prefetches) {
    Pairs& pairs = scratch_.positives;
    for (std::size_t i = 0; i < count; i += 4) {
      std::array<const float*, 4> roots{};
      std::array<const Value*, 4> rows{};
      for (std::size_t k = 0; k < 4; ++k) {
        const std::size_t pair = HWY_MIN(i + k, count - 1);
        roots[k] = roots_[pairs.roots[pair]];
        rows[k] = table[positives_[first + pair]];
        if (prefetches) prefetch_half(first + pair + tile_pairs_, 0);
      }
      four_dots<WithSquares>(roots, rows, dim_, &pairs.dots[i], &pairs.squares[i]);
    }
  }

  // Of the roots from `begin` to `end`. Leaves the terms of their slots.
  void score_positives(std::size_t begin, std::size_t end) {
    Pairs& pairs = scratch_.positives;
    const std::size_t first = first_positive_[begin];
    const std::size_t count = first_positive_[end] - first;
    GradientTerm* terms = loss_.gradient_terms.data() + batch_.first_positive_slot() + first;
    prefetch_bytes<kToWrite>(terms, count * sizeof(GradientTerm));
    pairs.make_room(count);
    pairs.weights = batch_.positive_weights.data() + first;
    const hn::RebindToUnsigned<decltype(kFloats)> words;
    for (std::size_t root = begin; root < end; ++root) {
      // The next root writes over what goes past this one's end.
      for (std::size_t i = first_positive_[root] - first; i < first_positive_[root + 1] - first;
           i += hn::Lanes(words)) {
        hn::StoreU(hn::Set(words, root - first_root_), words, &pairs.roots[i]);
        hn::StoreU(hn::Set(kFloats, scratch_.root_squares[root - first_root_]), kFloats, &pairs.root_squares[i]);
      }
    }
    const NodeId* root_nodes = batch_.nodes.data() + first_root_;
    for (std::size_t i = 0; i < count; ++i)
      pairs.is_other[i] = positives_[first + i] != root_nodes[pairs.roots[i]] ? 1.0F : 0.0F;
    if (has_local_) {
      multiply_positives<true>(embedding_, first, count, true);
      terms_.local += score_local(pairs, count, 1, loss_.gamma);
    } else {
      std::fill_n(pairs.across.data(), count, 0.0F);
      std::fill_n(pairs.radial.data(), count, 0.0F);
    }
    if (has_global_) {
      multiply_positives<false>(predictor_, first, count, !has_local_);
      terms_.global += score_global(pairs, count, 1, loss_.lambda);
    }
    const std::uint32_t first_copy = layout_.root_copy(first_root_);
    for (std::size_t i = 0; i < count; ++i)
      terms[i] = {first_copy + pairs.roots[i], pairs.across[i], pairs.radial[i], pairs.slopes[i]};
  }

  // Sums ∇vᵢ, and leaves the term of the root's slot. Its tile starts with the positive `first_of_tile`.
  HWY_INLINE void save_root(std::size_t root, std::size_t first_of_tile) {
    const std::uint32_t gradient_row = SavedLayout::root_gradient(root);
    if (root + 2 < end_root_) prefetch_floats<kToWrite>(loss_.saved[gradient_row + 2], dim_);
    const Pairs& negatives = scratch_.negatives;
    const Pairs& positives = scratch_.positives;
    const std::size_t first_negative = (root - first_root_) * shared_;
    for_row_sums(dim_, [&](auto sum) HWY_ATTR {
      float radial = 0;
      for (std::size_t i = 0; i < shared_; ++i) {
        if (has_local_) sum.add(negative_embeddings_[i], negatives.across[first_negative + i]);
        if (has_local_) radial += negatives.root_radial[first_negative + i];
        if (has_global_) sum.add(negative_predictors_[i], negatives.slopes[first_negative + i]);
      }
      for (std::size_t positive = first_positive_[root]; positive < first_positive_[root + 1]; ++positive) {
        const std::size_t i = positive - first_of_tile;
        if (sum.at == 0) prefetch_half(positive + tile_pairs_, 1);
        if (has_local_) sum.add(embedding_[positives_[positive]], positives.across[i]);
        if (has_local_) radial += positives.root_radial[i];
        if (has_global_) sum.add(predictor_[positives_[positive]], positives.slopes[i]);
      }
      sum.add(roots_[root - first_root_], -radial);
      sum.store(loss_.saved[gradient_row]);
    });
    loss_.gradient_terms[root] = {gradient_row, 1, 0, 0};
  }

  const PairLoss loss_;
  const Batch& batch_;
  const SavedLayout layout_;
  ForwardScratch& scratch_;
  const TypedRows<const Value> embedding_;
  const TypedRows<const Value> predictor_;
  const std::size_t dim_;
  const bool has_local_;
  const bool has_global_;
  const std::size_t first_root_;
  const std::size_t end_root_;
  const std::size_t shared_;          // The negatives of one group.
  const std::size_t first_negative_;  // Among the batch's negatives.
  const NodeId* const positives_;     // The batch's.
  const std::uint32_t* const first_positive_;
  const std::size_t tile_pairs_;
  Rows roots_, negative_embeddings_, negative_predictors_;
  LossTerms terms_;
};

HWY_FLATTEN LossTerms forward_group(const PairLoss& loss, std::size_t group) {
  return loss.embedding.is_half() ? GroupForward<std::uint16_t>(loss, group).run()
                                  : GroupForward<float>(loss, group).run();
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rwne::kernels {

HWY_EXPORT(forward_group);

LossTerms forward_group(const PairLoss& loss, std::size_t group) {
  return HWY_DYNAMIC_DISPATCH(forward_group)(loss, group);
}

}  // namespace rwne::kernels
#endif
