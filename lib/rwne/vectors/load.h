#pragma once

#include <filesystem>

#include "rwne/train/hooks.h"
#include "rwne/vectors/vectors.h"

namespace rwne {

/// The vectors of a run folder, sharded or not, or of a word2vec file. Of a run it reads only that one table.
Vectors load_vectors(const std::filesystem::path& path, const Hooks& hooks = {});

}  // namespace rwne
