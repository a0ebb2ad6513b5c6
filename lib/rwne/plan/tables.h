#pragma once

// The tables that a config calls for, and their shapes.

#include <string>
#include <vector>

#include "rwne/config/config.h"

namespace rwne {

// The tables' names are part of the checkpoint format. Adam's are a parameter's name plus a suffix.
inline const std::string kEmbedding = "embedding";
inline const std::string kPredictor = "predictor";
inline const std::string kOperators = "operators";  // A row for each way.
inline const std::string kFrozen = "frozen";        // 1 for each node that train.freeze keeps.
inline const std::string kVectors = "vectors";  // The embedding after the `output` options, once training has ended.
inline const std::string kEarlierColumns = "earlier_columns";  // The untrained columns of the run that this began from.
inline const std::string kEarlierVectors = "earlier_vectors";  // Its other columns, as it exported them.
inline const std::string kWhiteningMap = "whitening";          // See finish/whitening.h.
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

/// The model's parameters: the embedding, any predictor, then the operators, or each hidden layer's weight and bias.
std::vector<TableShape> parameter_shapes(const Config& config, std::size_t own_nodes);
/// Those, and all else that a checkpoint holds during training.
std::vector<TableShape> state_shapes(const Config& config, std::size_t own_nodes);

/// Whether the `output` options make the final vectors differ from the embedding.
bool has_finishing(const Config& config);

/// Whether new nodes are finished as the earlier run finished its own: from its embedding, and with its whitening.
inline bool reuses_whitening(const Config& config) { return config.train.freeze && config.output.whitening > 0; }

inline TableShape whitening_shape(std::size_t columns) { return {kWhiteningMap, columns + 1, columns, false}; }

/// Smoothing works on two copies of some columns of a rank's rows at a time, so that it needs no second table. This
/// is how many those are in float32.
std::size_t smoothing_columns(std::size_t nodes, std::size_t columns, std::size_t ranks = 1);

/// Whitening is fitted to at least this many rows, if there are so many, and to fewer than twice as many.
std::size_t least_whitening_sample(std::size_t columns);

/// A randomized projection finds this many directions more than it keeps, so that the last kept ones are accurate too.
inline constexpr std::size_t kSpareProjectedColumns = 8;

}  // namespace rwne
