#pragma once

// The fast path for large edge lists. It takes only lines that the table reader would read the same way and without a
// remark, and leaves the rest of the file to that reader from the first line that is not so plain. So the graph, the
// order of its nodes and the line numbers in errors do not depend on it.

#include <array>

#include "rwne/input/formats/format.h"
#include "rwne/input/guess/edge_columns.h"
#include "rwne/input/table/id_column.h"

namespace rwne {

/// How the table reader takes a row.
struct PlainRows {
  const EdgeColumns& columns;
  const std::array<IdColumn, 2>& ids;
  bool has_decimal_point;
};

struct PlainLines {
  std::uint64_t lines = 0;  // Each was one edge.
  bool reached_end = false;
};

/// Adds the edges of the plain lines that follow the line last read from `text`.
PlainLines read_plain_edges(const TextSource& text, const Table& table, const PlainRows& rows, ReadContext& context);

}  // namespace rwne
