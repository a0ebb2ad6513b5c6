#pragma once

// Signs that an edge table is not what it was taken for. Each asks, or warns where the reading is
// probably right. Each names the setting that settles it, and is silent once that is given.

#include "rwne/graph/builder.h"
#include "rwne/input/guess/edge_columns.h"
#include "rwne/input/table/row_filter.h"

namespace rwne {

/// The settings for rows of differing widths.
inline constexpr std::string_view kOtherLayouts =
    "graph.format=adjlist if each row is a node and its neighbours, with graph.sides=true if those are another kind, "
    "or graph.format=baskets if each row is a basket of items";

/// Passes over a first row that holds a count or units. Call it before the columns are chosen.
void skip_opening_rows(Table& table, const Config::Graph& options);

/// Declares the graph two-sided if graph.sides or the header says so.
void find_sides(const EdgeTable& edges, GraphBuilder& builder);

/// The same for a table without a header, once all its rows are in `builder`.
void find_sides_by_ids(const EdgeTable& edges, GraphBuilder& builder);

/// Call it once all `rows` are in `builder`.
void raise_doubts(const EdgeTable& edges, std::uint64_t rows, GraphBuilder& builder, const RowFilter& filter);

}  // namespace rwne
