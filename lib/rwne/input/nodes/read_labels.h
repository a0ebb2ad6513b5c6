#pragma once

#include "rwne/config/config.h"
#include "rwne/graph/nodes/labels.h"
#include "rwne/input/containers/byte_source.h"
#include "rwne/input/nodes/label_use.h"

namespace rwne {

/// Reads `config.graph.labels`: a table with one label a row or several, or a MATLAB file's `group`.
Labels read_labels(const Config& config, const LabelUse& use = {});
Labels read_labels(ByteSource bytes, const Config& config, const LabelUse& use = {});

}  // namespace rwne
