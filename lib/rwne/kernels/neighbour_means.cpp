#include "rwne/kernels/neighbour_means.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rwne/kernels/neighbour_means.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "rwne/kernels/row_ops.inc"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace rwne::kernels::HWY_NAMESPACE {

// A word of a row holds one float32 or two bfloat16. Each of those two has a sum of its own, which spares the shuffles
// that would put them in order.
template <typename Value, std::size_t Count, typename Tag>
struct WordSums {
  static constexpr bool kArePairs = sizeof(Value) == 2;
  static constexpr std::size_t kValues = (kArePairs ? 2 : 1) * hn::MaxLanes(Tag());  // In one vector.
  using Words = hn::RebindToUnsigned<Tag>;

  HWY_INLINE WordSums() {
    for (std::size_t i = 0; i < Count; ++i) high[i] = low[i] = hn::Zero(Tag());
  }
  HWY_INLINE void add(const Value* row, float factor) {
    const auto factors = hn::Set(Tag(), factor);
    for (std::size_t i = 0; i < Count; ++i) {
      const auto words = hn::BitCast(Words(), hn::LoadU(hn::Repartition<Value, Tag>(), row + i * kValues));
      const auto upper = kArePairs ? hn::And(words, hn::Set(Words(), 0xFFFF0000)) : words;
      high[i] = hn::MulAdd(factors, hn::BitCast(Tag(), upper), high[i]);
      if (kArePairs) low[i] = hn::MulAdd(factors, hn::BitCast(Tag(), hn::ShiftLeft<16>(words)), low[i]);
    }
  }
  // Rounds as to_bfloat16() does.
  HWY_INLINE void store(Value* row) const {
    const auto half = hn::Set(Words(), 0x8000);
    for (std::size_t i = 0; i < Count; ++i) {
      auto words = hn::BitCast(Words(), high[i]);
      if (kArePairs) {
        words = hn::Or(hn::And(hn::Add(words, half), hn::Set(Words(), 0xFFFF0000)),
                       hn::ShiftRight<16>(hn::Add(hn::BitCast(Words(), low[i]), half)));
      }
      const hn::Repartition<Value, Tag> values;
      hn::StoreU(hn::BitCast(values, words), values, row + i * kValues);
    }
  }

  hn::Vec<Tag> high[Count];
  hn::Vec<Tag> low[Count];
};

// For the columns that fill no vector.
template <typename Value>
struct ValueSum {
  void add(const Value* row, float factor) { sum += factor * hn::GetLane(load_values(kOneFloat, row)); }
  void store(Value* row) const { *row = sizeof(Value) == 2 ? to_bfloat16(sum) : sum; }

  float sum = 0;
};

// Calls `fill(sums, column)` with empty sums for each block of columns that the registers hold.
template <typename Value, typename Fill>
HWY_INLINE void for_word_sums(std::size_t columns, const Fill& fill) {
  std::size_t at = 0;
#if HWY_TARGET != HWY_SCALAR && !HWY_HAVE_SCALABLE
  const auto take = [&]<std::size_t Count, typename Tag>() HWY_ATTR {
    using Sums = WordSums<Value, Count, Tag>;
    for (; at + Count * Sums::kValues <= columns; at += Count * Sums::kValues) fill(Sums(), at);
  };
  using Wide = hn::CappedTag<float, kMostLanes>;
  take.template operator()<2 * sizeof(Value), Wide>();  // Eight sums.
  if (HWY_LIKELY(at == columns)) return;
  take.template operator()<sizeof(Value), Wide>();
  take.template operator()<1, Wide>();
  take.template operator()<1, hn::CappedTag<float, 4>>();
#endif
  for (; at < columns; ++at) fill(ValueSum<Value>(), at);
}

template <typename Value>
HWY_INLINE void average_rows(const ArcView graph, const StoredRows table, NodeId begin, SmoothingRound round,
                             const StoredRows out, const ForeignRows& foreign) {
  constexpr std::size_t kAhead = 16;
  constexpr std::size_t kForeignAhead = 3;
  const NodeId first = foreign.first_held;
  const TypedRows<const Value> rows(table);
  const std::size_t row_bytes = table.row_bytes();
  const NodeId* targets = graph.targets.data();
  const std::size_t last_arc = graph.targets.size() - 1;
  const float kept = 1 - round.original_share;
  std::size_t next_foreign = 0;
  for (std::size_t row = 0; row < out.rows; ++row) {
    const std::size_t node = begin + row;
    const bool is_alone = graph.degree(node) == 0;
    const double strength = graph.weighted() ? graph.strength(node) : static_cast<double>(graph.degree(node));
    const double share = is_alone ? 0 : kept * (1 - round.self_weight) / strength;
    const auto even_share = static_cast<float>(share);
    const std::size_t first_foreign = next_foreign;
    Value* result = TypedRows<Value>(out)[row];
    for_word_sums<Value>(table.columns, [&](auto sums, std::size_t column) HWY_ATTR {
      next_foreign = first_foreign;
      sums.add(rows[node - first] + column, is_alone ? kept : kept * round.self_weight);
      if (round.original_share > 0) sums.add(result + column, round.original_share);
      for (std::uint64_t arc = graph.offsets[node], end = graph.offsets[node + 1]; arc < end; ++arc) {
        const std::size_t ahead = targets[HWY_MIN(arc + kAhead, last_arc)] - first;
        if (column == 0) prefetch_bytes(rows[HWY_MIN(ahead, table.rows - 1)], row_bytes);
        const std::size_t held = targets[arc] - first;
        const Value* other = rows[HWY_MIN(held, table.rows)];
        if (HWY_UNLIKELY(held >= table.rows)) {
          const std::span<const NodeId> places = foreign.row_of_arc;
          prefetch_row(foreign.rows, places[HWY_MIN(next_foreign + kForeignAhead, places.size() - 1)]);
          other = TypedRows<const Value>(foreign.rows)[places[next_foreign++]];
        }
        sums.add(other + column, graph.weighted() ? static_cast<float>(share * graph.weights[arc]) : even_share);
      }
      sums.store(result + column);
    });
  }
}

HWY_FLATTEN void average_neighbours(const ArcView& graph, StoredRows table, NodeId begin, SmoothingRound round,
                                    StoredRows out, const ForeignRows& foreign) {
  if (table.is_half()) return average_rows<std::uint16_t>(graph, table, begin, round, out, foreign);
  average_rows<float>(graph, table, begin, round, out, foreign);
}

}  // namespace rwne::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rwne::kernels {

HWY_EXPORT(average_neighbours);

void average_neighbours(const ArcView& graph, StoredRows table, NodeId begin, SmoothingRound round, StoredRows out,
                        const ForeignRows& foreign) {
  HWY_DYNAMIC_DISPATCH(average_neighbours)(graph, table, begin, round, out, foreign);
}

}  // namespace rwne::kernels
#endif
