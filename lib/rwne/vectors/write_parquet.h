#pragma once

#include "rwne/support/files.h"
#include "rwne/support/plugins.h"
#include "rwne/vectors/vector_source.h"

namespace rwne {

/// A row for each node, with the columns "node", a string, and "vector", a list of floats of fixed size.
RWNE_IN_PLUGIN(kParquet, write_parquet, void(const VectorSource& vectors, AtomicFile& file));

}  // namespace rwne
