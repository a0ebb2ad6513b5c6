#pragma once

#include "rwne/support/files.h"
#include "rwne/vectors/export.h"

namespace rwne {

inline constexpr int kPgvectorFormat = 1;  // Stored in the table's comment.

/// Writes a script for psql that makes a table of the vectors with its indexes, or replaces the rows of one that such a
/// script made before. Throws InputError for a table's name that would need quoting.
void write_pgvector(const VectorSource& vectors, const ExportDetails& details, AtomicFile& file, Exported& exported);

}  // namespace rwne
