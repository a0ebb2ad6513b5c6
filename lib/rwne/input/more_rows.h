#pragma once

// A further file of a graph's own table, such as today's orders. It is read as that table was. A short file would
// make for poor guesses, so nothing is guessed again.

#include "rwne/config/config.h"
#include "rwne/graph/changes/addition.h"
#include "rwne/input/input_files.h"
#include "rwne/input/reading.h"

namespace rwne {

struct MoreRows {
  Addition addition;
  Reading reading;
};

/// Reads the file at `path`, which may have no rows, by the settled `options` of the graph `known`.
MoreRows read_more_rows(const std::string& path, Config::Graph options, const Graph& known, InputFiles& files);

}  // namespace rwne
