#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/sampling/schedule.h"
#include "rwne/support/matrix.h"

namespace rwne {

// The tables' names are part of the checkpoint format. Adam's are a parameter's name plus a suffix.
inline const std::string kEmbedding = "embedding";
inline const std::string kPredictor = "predictor";
inline const std::string kFrozen = "frozen";    // 1 for each node that train.freeze keeps.
inline const std::string kVectors = "vectors";  // The embedding after the `output` options, once training has ended.
inline const std::string kEarlierColumns = "earlier_columns";  // The untrained columns of the run that this began from.
inline const std::string kFirstMoment = ".adam.first";
inline const std::string kSecondMoment = ".adam.second";
inline const std::string kPerRow = ".adam.per_row";

struct TableShape {
  std::string name;
  std::size_t rows = 0;
  std::size_t columns = 0;
  bool per_node = false;  // Split over the ranks; other tables are the same on each.
  Precision precision = Precision::kFloat32;
};

/// The model's parameters: the embedding, any predictor, then each hidden layer's weight and bias.
std::vector<TableShape> parameter_shapes(const Config& config, std::size_t own_nodes);
/// Those, and all else that a checkpoint holds during training.
std::vector<TableShape> state_shapes(const Config& config, std::size_t own_nodes);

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
  std::span<const NodeId> order;  // See TrainingGraph. Empty in file order.
  std::vector<Table> tables;
  std::vector<std::uint8_t> frozen;  // [nodes] on every rank, or empty.
  Position position;
};

}  // namespace rwne
