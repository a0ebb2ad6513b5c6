#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/nodes/labels.h"
#include "rwne/input/containers/byte_source.h"

namespace rwne {

/// Reads `config.graph.labels`: a table with one label a row or several, or a MATLAB file's `group`.
Labels read_labels(const Config& config);
Labels read_labels(ByteSource bytes, const Config& config);

}  // namespace rwne
