#pragma once

// Tables that are no list of edges.

#include <span>
#include <string_view>

#include "rwne/config/config.h"
#include "rwne/input/containers/text_source.h"
#include "rwne/input/table/find_separator.h"

namespace rwne {

/// The value of graph.format for the table that `source` is at; empty if nothing speaks against an edge list.
Decision<std::string_view> find_table_shape(TextSource& source, std::string_view extension,
                                            const Config::Graph& options);

/// Whether a matrix's first row names its columns.
bool has_column_names(std::span<const Row> rows);

/// Whether `rows` are networkx's multiline adjacency list: a node and its degree, then a line for each neighbour.
bool is_multiline_adjacency(std::span<const Row> rows);

}  // namespace rwne
