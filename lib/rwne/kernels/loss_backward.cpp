// The backward pass of pair_loss.h. Each node's gradient is a weighted sum of rows: first its own vector, then one
// saved row for each slot that it stands in.

#include <algorithm>
#include <vector>

#include "rwne/kernels/pair_loss.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rwne/kernels/loss_backward.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "rwne/kernels/row_ops.inc"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

// The summands of some nodes' gradients, node after node. For W, the place of a node's own vector is unused.
struct Summands {
  std::size_t count = 0;
  std::vector<const float*> embedding_rows;
  std::vector<float> embedding_factors;
  std::vector<const float*> predictor_rows;
  std::vector<float> predictor_factors;
};

// This thread's, kept from call to call.
HWY_NOINLINE Summands& summands_with_room(std::size_t count) {
  thread_local Summands summands;
  summands.count = count;
  if (summands.embedding_rows.size() >= count) return summands;
  summands.embedding_rows.resize(count);
  summands.embedding_factors.resize(count);
  summands.predictor_rows.resize(count);
  summands.predictor_factors.resize(count);
  return summands;
}

// A loop of its own, so that the cache misses on the terms overlap.
HWY_INLINE Summands& list_summands(const PairLoss& loss, std::size_t begin, std::size_t end, float scale) {
  const Batch& batch = *loss.batch;
  const SavedLayout layout(batch);
  const Rows saved = loss.saved;
  const std::size_t first_positive_slot = batch.first_positive_slot();
  const std::uint32_t* first_use = batch.first_use.data();
  const std::uint32_t* slots = batch.uses.data();
  const GradientTerm* terms = loss.gradient_terms.data();
  const bool has_predictor = loss.predictor.columns > 0;
  const std::size_t first_predicting_slot = loss.lambda > 0 ? 0 : batch.first_asker_slot();
  for (std::size_t use = first_use[begin]; use < first_use[end]; ++use) __builtin_prefetch(&terms[slots[use]]);

  Summands& summands = summands_with_room(first_use[end] - first_use[begin] + (end - begin));
  std::size_t next = 0;
  for (std::size_t row = begin; row < end; ++row) {
    const std::size_t own = next++;
    float radial = 0;
    for (std::size_t use = first_use[row]; use < first_use[row + 1]; ++use, ++next) {
      const std::size_t slot = slots[use];
      const GradientTerm term = terms[slot];
      radial += term.radial;
      summands.embedding_rows[next] = saved[term.saved_row];
      summands.embedding_factors[next] = term.to_embedding * scale;
      if (!has_predictor) continue;
      const bool predicts = slot >= first_predicting_slot;
      const bool is_negative = predicts && slot >= batch.roots && slot < first_positive_slot;
      summands.predictor_rows[next] =
          saved[is_negative ? layout.negative_predictor_sum(slot - batch.roots) : term.saved_row];
      summands.predictor_factors[next] = predicts ? term.to_predictor * scale : 0;
    }
    // Without the local term the factor is 0, and any row that is in cache will do.
    const auto node = static_cast<std::size_t>(batch.rows[row]);
    const bool reads_own_row = loss.gamma > 0 && !loss.embedding.is_half();
    summands.embedding_rows[own] = reads_own_row ? loss.embedding.floats(node) : summands.embedding_rows[next - 1];
    if (loss.embedding.is_half()) prefetch_row(loss.embedding, node);
    summands.embedding_factors[own] = -radial * scale;
  }
  return summands;
}

HWY_FLATTEN void backward_rows(const PairLoss& loss, std::size_t begin, std::size_t end, float scale,
                               Rows embedding_gradient, Rows predictor_gradient) {
  constexpr std::size_t kRowsAhead = 8;
  const std::size_t dim = loss.embedding.columns;
  const std::uint32_t* first_use = loss.batch->first_use.data();
  Summands& summands = list_summands(loss, begin, end, scale);
  std::size_t first = 0;
  std::size_t fetched = 0;
  for (std::size_t row = begin; row < end; ++row) {
    const std::size_t uses = first_use[row + 1] - first_use[row];
    const std::size_t next = first + 1 + uses;
    for (; fetched < std::min(summands.count, next + kRowsAhead); ++fetched) {
      prefetch_floats(summands.embedding_rows[fetched], dim);
    }
    if (loss.embedding.is_half()) {
      // The output serves as room: each of its numbers is read before it is written.
      summands.embedding_rows[first] =
          floats_of(loss.embedding, static_cast<std::size_t>(loss.batch->rows[row]), embedding_gradient[row - begin]);
    }
    weighted_sum(&summands.embedding_rows[first], &summands.embedding_factors[first], 1 + uses, dim,
                 embedding_gradient[row - begin]);
    if (loss.predictor.columns > 0) {
      weighted_sum(&summands.predictor_rows[first + 1], &summands.predictor_factors[first + 1], uses, dim,
                   predictor_gradient[row - begin]);
    }
    first = next;
  }
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rwne::kernels {

HWY_EXPORT(backward_rows);

void backward_rows(const PairLoss& loss, std::size_t begin, std::size_t end, float scale, Rows embedding_gradient,
                   Rows predictor_gradient) {
  HWY_DYNAMIC_DISPATCH(backward_rows)(loss, begin, end, scale, embedding_gradient, predictor_gradient);
}

}  // namespace rwne::kernels
#endif
