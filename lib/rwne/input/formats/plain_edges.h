#pragma once

// The fast path for large edge lists. It takes only lines that the table reader would read the same way and without a
// remark, and leaves the rest of the file to that reader from the first line that is not so plain. So the graph, the
// order of its nodes and the line numbers in errors do not depend on it.

#include "rwne/input/formats/format.h"
#include "rwne/input/table/edge_columns.h"

namespace rwne {

struct PlainLines {
  std::uint64_t lines = 0;  // Each was one edge.
  bool reached_end = false;
};

/// Adds the edges of the plain lines that follow the line last read from `text`.
PlainLines read_plain_edges(const TextSource& text, const Table& table, const EdgeColumns& columns,
                            bool has_decimal_point, ReadContext& context);

}  // namespace rwne
