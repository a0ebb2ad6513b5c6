#pragma once

#include <string>
#include <vector>

namespace rwne {

/// The ids in a file of one a line, which may be empty. A spreadsheet's quotes and empty cells are taken off.
std::vector<std::string> read_id_list(const std::string& path);

}  // namespace rwne
