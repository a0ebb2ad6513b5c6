#include "rwne/graph/time/order.h"

#include "rwne/support/random.h"
#include "rwne/support/sorted.h"

namespace rwne {

void sort_order(Order& rows) {
  std::ranges::stable_sort(rows, {},
                           [](const OrderedRow& row) { return std::tie(row.source, row.time, row.position); });
}

std::vector<OrderedRows> last_baskets(OrderedRows order, std::int64_t seed, bool spares_first) {
  const std::vector<OrderedRows> sources = by_source(order);
  const Permutation shuffled(sources.size(), Random(seed, Stream::kHoldout));
  std::vector<OrderedRows> last;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const std::vector<OrderedRows> baskets = by_basket(sources[shuffled[i]]);
    if (!spares_first || baskets.size() > 1) last.push_back(baskets.back());
  }
  return last;
}

Order rows_of_first(std::span<const OrderedRows> baskets, double rows) {
  Order taken;
  for (std::size_t i = 0; i < baskets.size() && static_cast<double>(taken.size()) < rows; ++i)
    taken.insert(taken.end(), baskets[i].begin(), baskets[i].end());
  sort_order(taken);
  return taken;
}

void add_to_order(Graph& graph, OrderedRows rows) {
  if (rows.empty()) return;
  std::ranges::copy_if(rows, std::back_inserter(graph.order),
                       [&](const OrderedRow& row) { return std::max(row.source, row.target) < graph.nodes(); });
  sort_order(graph.order);
}

void put_after(OrderedRows known, Order& later) {
  double shift = 0;
  for (std::size_t i = 0; i < later.size(); ++i) {
    if (i == 0 || later[i].source != later[i - 1].source) {
      const OrderedRows own = span_with(known, later[i].source, &OrderedRow::source);
      shift = own.empty() || own.back().position < later[i].position ? 0 : own.back().position + 1 - later[i].position;
    }
    later[i].position += shift;
  }
}

Order one_basket_each(ArcView arcs, const Kinds& kinds) {
  Order rows;
  for (NodeId node = 0; node < arcs.nodes(); ++node) {
    if (kinds.exist() && kinds.of[node] != kinds.main_link().source) continue;
    for (const NodeId other : arcs.neighbours(node)) {
      if (kinds.is_main_edge(node, other)) rows.push_back({node, other, 0, 0});
    }
  }
  return rows;
}

}  // namespace rwne
