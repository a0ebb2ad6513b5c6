// The forward pass of pair_loss.h. A group's roots go through in tiles of a few, one phase at a time: the rows of a
// tile stay in the first cache, and the long chains of its square roots and logarithms overlap.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "rwne/kernels/pair_loss.h"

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

constexpr std::size_t kTileRoots = 4;

// One thread's memory, kept from group to group.
struct ForwardScratch {
  std::array<RootPairs, kTileRoots> tile;
  Matrix widened;  // Float32 copies of bfloat16 rows: the group's negatives, then the tile's positives.
  std::vector<const float*> negative_embeddings;  // [negatives]
  std::vector<const float*> negative_predictors;  // [negatives]
  std::vector<float> negative_squares;            // [negatives]
  std::vector<const float*> directions;           // [roots]
  std::vector<float> to_embeddings;               // [negatives, roots]
  std::vector<float> to_predictors;               // [negatives, roots]
};

HWY_NOINLINE ForwardScratch& forward_scratch() {
  thread_local ForwardScratch scratch;
  return scratch;
}

class GroupForward {
 public:
  GroupForward(const PairLoss& loss, std::size_t group)
      : loss_(loss),
        batch_(*loss.batch),
        layout_(batch_),
        scratch_(forward_scratch()),
        dim_(loss.embedding.columns),
        has_local_(loss.gamma > 0),
        has_global_(loss.lambda > 0),
        first_root_(group * batch_.group_size),
        roots_(std::min(batch_.group_size, batch_.roots - first_root_)),
        shared_(batch_.negatives_per_group),
        first_negative_(group * shared_),
        negatives_(batch_.nodes.data() + batch_.roots + first_negative_),
        positives_(batch_.nodes.data() + batch_.first_positive_slot()),
        positive_terms_(loss.gradient_terms.data() + batch_.first_positive_slot()),
        next_fetched_(batch_.first_positive[first_root_]) {}

  LossTerms run() {
    Floats local = hn::Zero(kFloats);
    Floats global = hn::Zero(kFloats);
    if (loss_.embedding.is_half()) make_room_to_widen();
    prefetch_lists();
    list_negatives();
    const std::size_t end = first_root_ + roots_;
    for (std::size_t first = first_root_; first < end; first += kTileRoots) {
      const std::span<RootPairs> tile(scratch_.tile.data(), std::min(kTileRoots, end - first));
      fetch_limit_ = batch_.first_positive[std::min(end, first + 2 * kTileRoots)];
      next_widened_ = 2 * shared_;
      for (std::size_t i = 0; i < tile.size(); ++i) list_pairs(first + i, tile[i]);
      if (has_local_) score_cosines(tile, local);
      if (has_global_) score_margins(tile, global);
      for (std::size_t i = 0; i < tile.size(); ++i) save_root(first + i, tile[i]);
    }
    save_negatives();
    return {sum_lanes(local), sum_lanes(global)};
  }

 private:
  void prefetch_node(NodeId node) const {
    if (has_local_) prefetch_row(loss_.embedding, node);
    if (has_global_) prefetch_row(loss_.predictor, node);
  }

  // Asks for a few of the next tile's rows. In one burst the requests would fill the processor's queue of misses, and
  // it would wait where it could compute.
  void fetch_ahead(std::size_t count) {
    const std::size_t end = std::min(fetch_limit_, next_fetched_ + count);
    for (; next_fetched_ < end; ++next_fetched_) prefetch_node(positives_[next_fetched_]);
  }

  const float* row_of(const StoredRows& table, NodeId node) {
    if (!table.is_half()) return table.floats(node);
    return floats_of(table, node, scratch_.widened[next_widened_++]);
  }

  void make_room_to_widen() {
    const std::size_t positives = batch_.first_positive[first_root_ + roots_] - batch_.first_positive[first_root_];
    const std::size_t rows = 2 * (shared_ + positives) + kTileRoots;
    if (scratch_.widened.rows() < rows || scratch_.widened.columns() != dim_) scratch_.widened = Matrix(2 * rows, dim_);
  }

  GradientTerm& negative_term(std::size_t i) const { return loss_.gradient_terms[batch_.roots + first_negative_ + i]; }

  // The loader wrote these on another core.
  void prefetch_lists() const {
    const std::size_t first = batch_.first_positive[first_root_];
    const std::size_t count = batch_.first_positive[first_root_ + roots_] - first;
    prefetch_bytes(positives_ + first, count * sizeof(NodeId));
    prefetch_floats(batch_.positive_weights.data() + first, count);
    prefetch_floats(batch_.negative_weights.data() + first_root_ * shared_, roots_ * shared_);
    prefetch_bytes<kToWrite>(positive_terms_ + first, count * sizeof(GradientTerm));
  }

  void list_negatives() {
    for (std::size_t i = 0; i < shared_; ++i) prefetch_node(negatives_[i]);
    fetch_limit_ = batch_.first_positive[first_root_ + std::min(roots_, kTileRoots)];
    fetch_ahead(fetch_limit_);
    scratch_.negative_embeddings.resize(shared_);
    scratch_.negative_predictors.resize(shared_);
    scratch_.negative_squares.resize(shared_);
    scratch_.directions.resize(roots_);
    scratch_.to_embeddings.resize(shared_ * roots_);
    scratch_.to_predictors.resize(shared_ * roots_);
    for (std::size_t i = 0; i < shared_; ++i) {
      negative_term(i) = {layout_.negative_embedding_sum(first_negative_ + i), 1, 0, 1};
      if (has_global_) scratch_.negative_predictors[i] = row_of(loss_.predictor, negatives_[i]);
      if (!has_local_) continue;
      const float* vector = row_of(loss_.embedding, negatives_[i]);
      scratch_.negative_embeddings[i] = vector;
      scratch_.negative_squares[i] = dot(vector, vector, dim_);
    }
  }

  void save_direction(std::size_t root, RootPairs& pairs) {
    if (root + kTileRoots < batch_.roots) {
      prefetch_row(loss_.embedding, batch_.nodes[root + kTileRoots]);
      // A store that misses the cache holds up all stores after it.
      prefetch_floats<kToWrite>(loss_.saved[layout_.direction(root + kTileRoots)], dim_);
    }
    const float* vector = row_of(loss_.embedding, batch_.nodes[root]);
    float* direction = loss_.saved[layout_.direction(root)];
    pairs.norm = std::sqrt(dot(vector, vector, dim_) + kNormEpsilon);
    const float inverse_norm = 1 / pairs.norm;
    weighted_sum(&vector, &inverse_norm, 1, dim_, direction);
    pairs.direction = direction;
    scratch_.directions[root - first_root_] = direction;
  }

  void list_pairs(std::size_t root, RootPairs& pairs) {
    const std::size_t shared = shared_;
    const std::size_t first = batch_.first_positive[root];
    const std::size_t positives = batch_.first_positive[root + 1] - first;
    pairs.count = shared + positives;
    pairs.make_room(pairs.count);
    pairs.first_predictor = has_local_ ? pairs.count : 0;
    pairs.direction_factor = 0;
    save_direction(root, pairs);
    fetch_ahead(2);

    const NodeId own = batch_.nodes[root];
    const float* negative_weights = batch_.negative_weights.data() + root * shared;
    const float** embeddings = pairs.root_rows.data();
    const float** predictors = embeddings + pairs.first_predictor;
    for (std::size_t i = 0; i < shared; ++i) {
      pairs.weights[i] = -negative_weights[i];
      pairs.local_weights[i] = -negative_weights[i] * static_cast<float>(negatives_[i] != own);
    }
    if (has_local_) std::copy_n(scratch_.negative_embeddings.data(), shared, embeddings);
    if (has_local_) std::copy_n(scratch_.negative_squares.data(), shared, pairs.squares.data());
    if (has_global_) std::copy_n(scratch_.negative_predictors.data(), shared, predictors);
    for (std::size_t i = 0; i < positives; ++i) {
      const NodeId node = positives_[first + i];
      const float weight = batch_.positive_weights[first + i];
      pairs.weights[shared + i] = weight;
      pairs.local_weights[shared + i] = weight * static_cast<float>(node != own);
      if (has_local_) embeddings[shared + i] = row_of(loss_.embedding, node);
      if (has_global_) predictors[shared + i] = row_of(loss_.predictor, node);
    }
  }

  void multiply_by_negatives(std::span<RootPairs> tile, const std::vector<const float*>& negatives) const {
    std::array<const float*, kTileRoots> directions{};
    std::array<float*, kTileRoots> products{};
    for (std::size_t i = 0; i < kTileRoots; ++i) {
      RootPairs& pairs = tile[std::min(i, tile.size() - 1)];
      directions[i] = pairs.direction;
      products[i] = pairs.dots.data();
    }
    dots_of_four(directions.data(), negatives.data(), shared_, dim_, products.data());
  }

  void score_cosines(std::span<RootPairs> tile, Floats& loss) {
    multiply_by_negatives(tile, scratch_.negative_embeddings);
    for (RootPairs& pairs : tile) {
      fetch_ahead(2);
      dots<true>(pairs.direction, &pairs.root_rows[shared_], pairs.count - shared_, dim_, &pairs.dots[shared_],
                 &pairs.squares[shared_]);
    }
    for (RootPairs& pairs : tile) {
      fetch_ahead(2);
      score_local(pairs, loss_.gamma, loss);
    }
  }

  void score_margins(std::span<RootPairs> tile, Floats& loss) {
    multiply_by_negatives(tile, scratch_.negative_predictors);
    for (RootPairs& pairs : tile) {
      fetch_ahead(2);
      dots<false>(pairs.direction, &pairs.root_rows[pairs.first_predictor + shared_], pairs.count - shared_, dim_,
                  &pairs.dots[shared_], nullptr);
    }
    for (RootPairs& pairs : tile) score_global(pairs, loss_.lambda, loss);
  }

  // Sums ∇vᵢ, and leaves the terms of the root's slot and of its positives.
  void save_root(std::size_t root, RootPairs& pairs) {
    fetch_ahead((pairs.count - shared_) / 2 + 1);
    if (root + kTileRoots < batch_.roots)
      prefetch_floats<kToWrite>(loss_.saved[SavedLayout::root_gradient(root + kTileRoots)], dim_);
    if (!has_local_) std::fill_n(pairs.to_embedding.data(), pairs.count, 0.0F);
    if (!has_local_) std::fill_n(pairs.radial.data(), pairs.count, 0.0F);
    const std::size_t last = pairs.first_predictor + (has_global_ ? pairs.count : 0);
    pairs.root_rows[last] = pairs.direction;
    pairs.root_factors[last] = pairs.direction_factor;
    const std::uint32_t gradient_row = SavedLayout::root_gradient(root);
    weighted_sum(pairs.root_rows.data(), pairs.root_factors.data(), last + 1, dim_, loss_.saved[gradient_row]);
    loss_.gradient_terms[root] = {gradient_row, 1, 0, 0};

    const std::size_t member = root - first_root_;
    for (std::size_t i = 0; i < shared_; ++i) {
      scratch_.to_embeddings[i * roots_ + member] = pairs.to_embedding[i];
      if (has_global_) scratch_.to_predictors[i * roots_ + member] = pairs.to_predictor[i];
      negative_term(i).radial += pairs.radial[i];
    }
    const std::uint32_t direction_row = layout_.direction(root);
    GradientTerm* terms = positive_terms_ + batch_.first_positive[root];
    for (std::size_t i = shared_; i < pairs.count; ++i) {
      terms[i - shared_] = {direction_row, pairs.to_embedding[i], pairs.radial[i], pairs.to_predictor[i]};
    }
  }

  void save_negatives() const {
    const float* const* directions = scratch_.directions.data();
    for (std::size_t i = 0; i < shared_; ++i) {
      weighted_sum(directions, &scratch_.to_embeddings[i * roots_], has_local_ ? roots_ : 0, dim_,
                   loss_.saved[layout_.negative_embedding_sum(first_negative_ + i)]);
      if (!has_global_) continue;
      weighted_sum(directions, &scratch_.to_predictors[i * roots_], roots_, dim_,
                   loss_.saved[layout_.negative_predictor_sum(first_negative_ + i)]);
    }
  }

  const PairLoss loss_;
  const Batch& batch_;
  const SavedLayout layout_;
  ForwardScratch& scratch_;
  const std::size_t dim_;
  const bool has_local_;
  const bool has_global_;
  const std::size_t first_root_;
  const std::size_t roots_;
  const std::size_t shared_;          // The negatives of one group.
  const std::size_t first_negative_;  // Among the batch's negatives.
  const NodeId* const negatives_;     // This group's.
  const NodeId* const positives_;     // The batch's.
  GradientTerm* const positive_terms_;
  std::size_t next_fetched_;  // Among the batch's positives.
  std::size_t fetch_limit_ = 0;
  std::size_t next_widened_ = 0;
};

HWY_FLATTEN LossTerms forward_group(const PairLoss& loss, std::size_t group) { return GroupForward(loss, group).run(); }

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
