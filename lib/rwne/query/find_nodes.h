#pragma once

#include <string_view>
#include <vector>

#include "rwne/graph/names.h"

namespace rwne {

class Answerer;
class Titles;

/// Up to `most` rows whose name and title together hold each word of `text`, in any letter case. A whole name, id or
/// title comes first, then one that starts so, and then the rest; shorter ones come before longer ones. An empty `text`
/// gives the first rows.
std::vector<NodeId> find_nodes(const Answerer& answerer, std::string_view text, std::size_t most);
/// The same with other titles than the usual ones.
std::vector<NodeId> find_nodes(const Answerer& answerer, const Titles& titles, std::string_view text, std::size_t most);

}  // namespace rwne
