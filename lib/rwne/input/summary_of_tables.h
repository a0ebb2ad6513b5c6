#pragma once

// The parts of a dataset's summary that are about kinds, linked tables, columns of features and node tables.

#include "rwne/input/dataset.h"

namespace rwne {

/// Each kind's name and number of nodes.
Json summarise_kinds(const Kinds& kinds);
Json summarise_tables(const std::vector<LinkedTable>& tables);
/// How each column of a table of features was read.
Json summarise_columns(const Features& features);
Json summarise_catalogue(const Catalogue& catalogue, const Names& names);

// Each of these turns the JSON above into lines, which start with a line break.
std::string kinds_text(const Json& kinds);
std::string tables_text(const Json& tables);
std::string columns_text(const Json& columns);
std::string catalogue_text(const Json& catalogue);

}  // namespace rwne
