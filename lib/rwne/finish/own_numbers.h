#pragma once

// Smoothing mixes a node's number, such as its price, with its neighbours'. So a few numbers also get columns of their
// own, which stay unsmoothed.
//
// There a number is its rank among all nodes, as an angle: the cosine and the sine of it. Every node then adds the same
// length, an outlier takes no more room than others, and a linear model can pick out the middle of the range too.

#include "rwne/graph/nodes/features.h"
#include "rwne/support/matrix.h"

namespace rwne {

/// How many of the `dim` columns for features those take: two each, or where that leaves too few, one or none.
std::size_t own_number_columns(const Features& features, std::size_t dim);

/// Each row of `smoothed`, and then so many `columns` of own numbers. Rows of length 1 keep that length.
Matrix with_own_numbers(ConstRows smoothed, const Features& features, std::size_t columns);

}  // namespace rwne
