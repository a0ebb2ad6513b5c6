#pragma once

#include "rwne/graph/nodes/features.h"
#include "rwne/support/matrix.h"
#include "rwne/support/random.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// The `count` top left singular vectors of `matrix`, each times its singular value to `power`: [rows, count].
/// A randomized SVD (Halko, Martinsson and Tropp 2011), in time and memory linear in the entries.
Matrix top_singular_vectors(const SparseRows& matrix, std::size_t count, double power, Random random, ThreadPool& pool);

}  // namespace rwne
