#pragma once

// The order of each source's rows.

#include "rwne/graph/graph.h"

namespace rwne {

using OrderedRows = std::span<const OrderedRow>;

/// Cuts `rows` wherever `key` changes.
template <typename Row, typename Key>
std::vector<std::span<const Row>> runs_of(std::span<const Row> rows, const Key& key) {
  std::vector<std::span<const Row>> runs;
  for (std::size_t begin = 0, end = 0; begin < rows.size(); begin = end) {
    while (end < rows.size() && std::invoke(key, rows[end]) == std::invoke(key, rows[begin])) ++end;
    runs.push_back(rows.subspan(begin, end - begin));
  }
  return runs;
}
inline std::vector<OrderedRows> by_source(OrderedRows rows) { return runs_of(rows, &OrderedRow::source); }
/// `rows` are of one source.
inline std::vector<OrderedRows> by_basket(OrderedRows rows) { return runs_of(rows, &OrderedRow::moment); }

/// Rows of one moment keep their order.
void sort_order(Order& rows);

/// The last basket of each source, in a seeded order. A source with only one has none if it `spares_first`.
std::vector<OrderedRows> last_baskets(OrderedRows order, std::int64_t seed, bool spares_first);

/// The rows of the first `baskets`, until there are so many, sorted.
Order rows_of_first(std::span<const OrderedRows> baskets, double rows);

/// Adds those of `rows` whose ends are both nodes of `graph`.
void add_to_order(Graph& graph, OrderedRows rows);

/// Positions may start again in each file, so this moves each source's `later` rows past its `known` ones.
void put_after(OrderedRows known, Order& later);

/// All that a source is linked to, as one basket. Where the ends are of one kind, each end of an edge is a source.
Order one_basket_each(ArcView arcs, const Kinds& kinds);

}  // namespace rwne
