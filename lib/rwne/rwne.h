#pragma once

// The library's front door. docs/library.md describes it. Everything throws rwne::Error, or rwne::InputError for
// bad input; nothing prints or exits.

#include "rwne/config/config.h"
#include "rwne/config/presets.h"
#include "rwne/graph/builder.h"
#include "rwne/graph/vectors.h"
#include "rwne/input/nodes/read_features.h"
#include "rwne/input/nodes/read_labels.h"
#include "rwne/input/read_graph.h"
#include "rwne/query/answerer.h"
#include "rwne/query/find_nodes.h"
#include "rwne/query/held_vectors.h"
#include "rwne/query/showing.h"
#include "rwne/run/train_in_memory.h"
#include "rwne/run/update.h"
#include "rwne/store/read_config.h"
#include "rwne/support/error.h"
#include "rwne/support/version.h"
#include "rwne/train/hooks.h"
#include "rwne/vectors/export.h"
#include "rwne/vectors/load.h"
