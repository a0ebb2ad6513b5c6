#pragma once

#include "rwne/input/dataset.h"

namespace rwne::migrate {

/// For a run of format 3 or earlier, which kept the times of its rows, but not which end was the source, nor the order
/// within a basket.
void add_order_by_times(Dataset& dataset);

}  // namespace rwne::migrate
