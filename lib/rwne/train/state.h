#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/plan/tables.h"
#include "rwne/sampling/schedule.h"
#include "rwne/support/matrix.h"

namespace rwne {

/// How far a run has come. With the tables, this is all that resuming needs: random numbers depend only on the step.
struct Position {
  std::uint64_t step = 0;
  std::uint64_t epochs = 0;  // Completed.
  bool finished = false;
  std::uint64_t pairs = 0;
  double seconds = 0;
  double loss = 0;  // Per pair, in the last completed epoch.
  // Sums over the epoch under way.
  double epoch_local = 0;
  double epoch_global = 0;
  std::uint64_t epoch_pairs = 0;
};

/// One rank's share of everything that training changes.
struct State {
  struct Table {
    TableShape shape;
    Matrix values;  // The memory. It has the table's shape only if that is float32 and has no ghost rows.
    std::size_t ghost_rows = 0;

    StoredRows view() const { return {const_cast<float*>(values[0]), shape.rows, shape.columns, shape.precision}; }
  };

  /// All zeros.
  State(const Config& config, std::size_t graph_nodes, Rank own_rank, std::span<const NodeId> node_order = {});

  StoredRows add(TableShape shape, std::size_t ghost_rows = 0);
  /// A null view if there is no such table.
  StoredRows stored(const std::string& name, bool with_ghosts = false) const;
  /// The same for a table that is always float32.
  Rows find(const std::string& name);
  /// The graph's own number for the node that training calls `place`.
  NodeId node_at(std::size_t place) const { return order.empty() ? static_cast<NodeId>(place) : order[place]; }
  bool is_frozen(std::size_t place) const { return !frozen.empty() && frozen[place] != 0; }
  std::size_t first_node() const { return rank.begin(nodes); }

  std::size_t nodes;
  Rank rank;
  std::span<const NodeId> order;       // See TrainingGraph. Empty in file order.
  std::optional<Device> torch_device;  // Where LibTorch smooths and whitens. Nothing if the kernels do.
  std::vector<Table> tables;
  std::vector<std::uint8_t> frozen;  // [nodes] on every rank, or empty.
  Position position;
};

}  // namespace rwne
