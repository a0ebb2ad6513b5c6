#pragma once

// The readers of the three forms of features. Each may throw ContentError; the caller adds the file and the line.

#include "rwne/graph/nodes/features.h"
#include "rwne/input/formats/numpy_array.h"
#include "rwne/input/nodes/column_types.h"
#include "rwne/input/nodes/node_rows.h"

namespace rwne {

/// One file of features, whose nodes still have the ids that it gave them.
struct FeatureRows {
  FeaturesBuilder cells;
  std::vector<FeatureColumn> columns;  // Of a table.
  std::string id_column;               // Its name in the header, if there is one.
  std::vector<std::string> notes;
};

/// A table with a node a row.
FeatureRows read_feature_table(TextSource& text, const KnownNodes& nodes, const Config& config, ColumnChoices& choices);

/// Whether most lines hold index:value after their first word.
bool has_indexed_values(std::string_view text);
FeatureRows read_indexed_rows(TextSource& text, const KnownNodes& nodes, ColumnChoices& choices);

/// Row i belongs to the node named i if `names` are such numbers, and otherwise to the i-th of them.
FeatureRows read_feature_matrix(const NumpyMatrix& matrix, const Names& names, ColumnChoices& choices);

}  // namespace rwne
