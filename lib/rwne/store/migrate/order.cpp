#include "rwne/store/migrate/order.h"

#include "rwne/graph/time/order.h"

namespace rwne::migrate {

void add_order_by_times(Dataset& dataset) {
  const Graph& graph = dataset.graph;
  const auto is_source = [&](NodeId node) {
    return !graph.kinds.exist() || graph.kinds.of[node] == graph.kinds.main_link().source;
  };
  const auto order_of = [&](TimedEdges history) {
    Order order;
    for (const auto& [ends, time, weight] : history) {
      if (is_source(ends.source)) order.push_back({ends.source, ends.target, time, 0});
      if (is_source(ends.target) && !graph.directed) order.push_back({ends.target, ends.source, time, 0});
    }
    sort_order(order);
    return order;
  };
  dataset.graph.order = order_of(graph.history);
  dataset.held_out_rows.order = order_of(dataset.held_out_history);
}

}  // namespace rwne::migrate
