#pragma once

// The rules that choose the ends among the candidates, and that ask where more than one choice is plausible.

#include "rwne/input/guess/edge_columns.h"

namespace rwne {

/// Where the header has no usual words for the ends.
std::optional<ColumnPair> ends_among_candidates(const EdgeTable& edges);
/// Without a header, where row numbers or relations stand before or between two columns of the same names.
std::optional<ColumnPair> ends_of_same_names(const EdgeTable& edges);
/// Where the settings name one end.
std::optional<ColumnPair> other_end_among_candidates(const EdgeTable& edges);

/// Whether a table of a workbook is worth taking for the edges.
bool could_hold_edges(const Table& table, const Config::Graph& options);

}  // namespace rwne
