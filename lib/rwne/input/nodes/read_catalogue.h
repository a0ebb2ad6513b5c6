#pragma once

#include "rwne/graph/kinds.h"
#include "rwne/graph/nodes/catalogue.h"
#include "rwne/input/containers/byte_source.h"

namespace rwne {

/// A table with a header and a row for each of some of the nodes that have these `names`. Its cells stay text. Throws
/// InputError if it names none of them.
NodeTable read_node_table(ByteSource bytes, const Names& names, const Kinds& kinds,
                          const std::string& encoding = "auto");

}  // namespace rwne
