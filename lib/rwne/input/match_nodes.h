#pragma once

// A file about nodes, such as one of labels, may name them otherwise than the graph does.

#include <string>

#include "rwne/graph/labels.h"
#include "rwne/graph/sides.h"

namespace rwne {

/// Gives `nodes` the graph's prefix if `column`, their header, names one of its sides.
void add_side_prefix(Names& nodes, const std::string& column, const Names& names, const Sides& sides);

/// Renames `nodes`, which are line numbers from 0, to count from 1 if the graph's nodes do.
void count_as_graph_does(Names& nodes, const Names& names);

/// Names the labelled nodes as `names` does, which may be empty. Throws ContentError if no classifier could use the
/// labels, as that means that they were misread.
void match_labels(Labels& labels, const Names& names, const Sides& sides);

}  // namespace rwne
