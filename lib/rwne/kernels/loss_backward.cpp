// The backward pass of pair_loss.h. Each node's gradient is a weighted sum of rows: one saved row for each slot
// that it stands in, and its own vector.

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

constexpr std::size_t kUsesAhead = 8;

// The terms of batch.uses[first, end) in that order, and then some that only repeat the last. A loop of its own, so
// that the cache misses on the terms overlap.
HWY_NOINLINE const GradientTerm* terms_in_order(const PairLoss& loss, std::size_t first, std::size_t end) {
  thread_local std::vector<GradientTerm> kept;
  if (kept.size() < end - first + kUsesAhead) kept.resize(end - first + kUsesAhead);
  GradientTerm* terms = kept.data();
  const GradientTerm* by_slot = loss.gradient_terms.data();
  const std::uint32_t* slots = loss.batch->uses.data();
  for (std::size_t use = first; use < end; ++use) terms[use - first] = by_slot[slots[use]];
  std::fill_n(terms + (end - first), kUsesAhead, terms[end - first - 1]);
  return terms;
}

template <typename Value>
HWY_INLINE void sum_terms(const PairLoss& loss, std::size_t begin, std::size_t end, float scale,
                          Rows embedding_gradient, Rows predictor_gradient) {
  constexpr std::size_t kRowsAhead = 6;
  const Batch& batch = *loss.batch;
  const SavedLayout layout(batch);
  const Rows saved = loss.saved;
  const TypedRows<const Value> embedding(loss.embedding);
  const std::int64_t* nodes = batch.rows.data();
  const std::uint32_t* first_use = batch.first_use.data();
  const std::uint32_t* slots = batch.uses.data() + first_use[begin];
  const std::size_t first_positive_slot = batch.first_positive_slot();
  const std::size_t first_predicting_slot = loss.lambda > 0 ? 0 : batch.first_asker_slot();
  const bool has_local = loss.gamma > 0;
  const std::uint32_t first_copy = layout.root_copy(0);
  const std::size_t roots = batch.roots;
  const auto* copies = reinterpret_cast<const Value*>(saved[first_copy]);
  const auto with_row = [&](std::uint32_t row, const auto& act) HWY_ATTR {
    const std::uint32_t root = row - first_copy;
    sizeof(Value) < sizeof(float) && root < roots ? act(copies + root * saved.columns) : act(saved[row]);
  };
  const GradientTerm* terms = terms_in_order(loss, first_use[begin], first_use[end]);
  for (std::size_t row = begin; row < end; ++row) {
    const std::size_t first = first_use[row] - first_use[begin];
    const std::size_t last = first_use[row + 1] - first_use[begin];
    const auto ahead = static_cast<std::size_t>(nodes[HWY_MIN(row + kRowsAhead, batch.rows.size() - 1)]);
    prefetch_row(loss.embedding, ahead);
    for_row_sums(saved.columns, [&](auto sum) HWY_ATTR {
      float radial = 0;
      for (std::size_t use = first; use < last; ++use) {
        with_row(terms[use + kUsesAhead].saved_row, [&](const auto* values) HWY_ATTR { sum.prefetch(values); });
        with_row(terms[use].saved_row,
                 [&](const auto* values) HWY_ATTR { sum.add(values, terms[use].to_embedding * scale); });
        radial += terms[use].radial;
      }
      if (has_local) sum.add(embedding[static_cast<std::size_t>(nodes[row])], -radial * scale);
      sum.store(embedding_gradient[row - begin]);
    });
    if (loss.predictor.columns == 0) continue;
    prefetch_row(loss.predictor, ahead);  // For Adam.
    for_row_sums(saved.columns, [&](auto sum) HWY_ATTR {
      for (std::size_t use = first; use < last; ++use) {
        const std::size_t slot = slots[use];
        const bool predicts = slot >= first_predicting_slot;
        const bool is_negative = predicts && slot >= batch.roots && slot < first_positive_slot;
        with_row(is_negative ? layout.negative_predictor_sum(slot - batch.roots) : terms[use].saved_row,
                 [&](const auto* values) HWY_ATTR { sum.add(values, predicts ? terms[use].to_predictor * scale : 0); });
      }
      sum.store(predictor_gradient[row - begin]);
    });
  }
}

HWY_FLATTEN void backward_rows(const PairLoss& loss, std::size_t begin, std::size_t end, float scale,
                               Rows embedding_gradient, Rows predictor_gradient) {
  if (begin == end) return;
  if (loss.embedding.is_half())
    return sum_terms<std::uint16_t>(loss, begin, end, scale, embedding_gradient, predictor_gradient);
  sum_terms<float>(loss, begin, end, scale, embedding_gradient, predictor_gradient);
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
