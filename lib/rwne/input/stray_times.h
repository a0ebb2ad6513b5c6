#pragma once

#include "rwne/config/config.h"
#include "rwne/input/reading.h"

namespace rwne {

/// Takes their times from the strays among `rows`, and tells `reading`. With a `known` graph that the rows are to join,
/// both are judged together, and InputError is thrown if all of `rows` lie far ahead.
void mend_stray_times(Graph& rows, const Config::Graph& options, Reading& reading, Graph* known = nullptr);

}  // namespace rwne
