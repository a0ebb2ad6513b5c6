#pragma once

#include <string>
#include <vector>

#include "rwne/input/input_files.h"
#include "rwne/input/nodes/node_rows.h"

namespace rwne {

/// For opening such a file as a table.
TableOptions id_list_options(const KnownNodes& nodes);

/// The ids in a file of one a line, or in the column of a table that names `nodes`. It may be empty, or have a header
/// alone. Throws InputError if it has ids, and none is a node.
std::vector<std::string> read_id_list(const std::string& path, const KnownNodes& nodes,
                                      InputFiles files = InputFiles());

}  // namespace rwne
