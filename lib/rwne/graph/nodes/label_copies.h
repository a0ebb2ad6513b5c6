#pragma once

// A classifier that is given the labels among its inputs scores nearly 1, and has learnt nothing. A *copy* of the
// labels is a column whose values and the classes go one to one, whatever they are called.

#include <optional>
#include <string>

#include "rwne/graph/graph.h"
#include "rwne/graph/nodes/labels.h"

namespace rwne {

/// A sentence that names the columns of `features` that copy the labels, and the remedy. `names` are the graph's.
std::optional<std::string> find_copy_in_features(const Features& features, const Names& names, const Labels& labels);

/// Throws that sentence as an InputError.
void require_no_copy_in_features(const Features& features, const Names& names, const Labels& labels);

/// A sentence that names a kind of node whose edges to the labelled nodes copy their labels.
std::optional<std::string> find_copy_in_links(const Graph& graph, const Labels& labels);

}  // namespace rwne
