#pragma once

#include <filesystem>

#include "rwne/graph/vectors.h"
#include "rwne/train/hooks.h"

namespace rwne {

/// The vectors of a run folder, sharded or not, of any export, or of a table of vectors. Of a run it reads only that
/// one table.
Vectors load_vectors(const std::filesystem::path& path, const Hooks& hooks = {});

}  // namespace rwne
