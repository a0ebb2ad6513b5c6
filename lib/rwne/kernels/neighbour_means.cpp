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
  static constexpr std::size_t kValues = sizeof(float) / sizeof(Value) * hn::MaxLanes(Tag());  // In one vector.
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

struct Means {
  // Of `columns` columns from `column` on, which stay in registers while the neighbours pass.
  template <typename Value, typename Sums, std::size_t Columns>
  HWY_NOINLINE void of_columns(std::size_t column) const {
    constexpr std::size_t kAhead = 16;
    constexpr std::size_t kForeignAhead = 3;
    const ArcView arcs = graph;
    const NodeId first = foreign.first_held;
    const std::size_t held_rows = table.rows;
    const TypedRows<const Value> rows(table);
    const NodeId* targets = arcs.targets.data();
    const std::size_t last_arc = arcs.targets.size() - 1;
    const float kept = 1 - round.original_share;
    std::size_t foreign_arcs = 0;
    for (std::size_t row = 0; row < out.rows; ++row) {
      const std::size_t node = begin + row;
      const bool is_alone = arcs.degree(node) == 0;
      const double strength = arcs.weighted() ? arcs.strength(node) : static_cast<double>(arcs.degree(node));
      const double share = is_alone ? 0 : kept * (1 - round.self_weight) / strength;
      const auto even_share = static_cast<float>(share);
      Sums sums;
      sums.add(rows[node - first] + column, is_alone ? kept : kept * round.self_weight);
      if (round.original_share > 0) sums.add(TypedRows<const Value>(out)[row] + column, round.original_share);
      for (std::uint64_t arc = arcs.offsets[node], end = arcs.offsets[node + 1]; arc < end; ++arc) {
        const std::size_t ahead = targets[HWY_MIN(arc + kAhead, last_arc)] - first;
        prefetch_bytes(rows[HWY_MIN(ahead, held_rows - 1)] + column, Columns * sizeof(Value));
        const std::size_t held = targets[arc] - first;
        const Value* other = rows[HWY_MIN(held, held_rows)];
        if (HWY_UNLIKELY(held >= held_rows)) {
          const std::span<const NodeId> places = foreign.row_of_arc;
          prefetch_row(foreign.rows, places[HWY_MIN(foreign_arcs + kForeignAhead, places.size() - 1)]);
          other = TypedRows<const Value>(foreign.rows)[places[foreign_arcs++]];
        }
        sums.add(other + column, arcs.weighted() ? static_cast<float>(share * arcs.weights[arc]) : even_share);
      }
      sums.store(TypedRows<Value>(out)[row] + column);
    }
  }

  template <typename Value>
  void of_all_columns() const {
    std::size_t at = 0;
#if HWY_TARGET != HWY_SCALAR && !HWY_HAVE_SCALABLE
    const auto take = [&]<std::size_t Count, typename Tag>() HWY_ATTR {
      using Sums = WordSums<Value, Count, Tag>;
      for (; at + Count * Sums::kValues <= table.columns; at += Count * Sums::kValues)
        of_columns<Value, Sums, Count * Sums::kValues>(at);
    };
    using Wide = hn::CappedTag<float, kMostLanes>;
    take.template operator()<2 * sizeof(Value), Wide>();  // Eight sums.
    take.template operator()<sizeof(Value), Wide>();
    take.template operator()<1, Wide>();
    take.template operator()<1, hn::CappedTag<float, 4>>();
#endif
    for (; at < table.columns; ++at) of_columns<Value, ValueSum<Value>, 1>(at);
  }

  const ArcView& graph;
  StoredRows table;
  NodeId begin;
  SmoothingRound round;
  StoredRows out;
  const ForeignRows& foreign;
};

void average_neighbours(const ArcView& graph, StoredRows table, NodeId begin, SmoothingRound round, StoredRows out,
                        const ForeignRows& foreign) {
  const Means means{graph, table, begin, round, out, foreign};
  table.is_half() ? means.of_all_columns<std::uint16_t>() : means.of_all_columns<float>();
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
