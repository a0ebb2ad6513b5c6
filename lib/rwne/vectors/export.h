#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/vectors/vectors.h"

namespace rwne {

inline const std::vector<std::string> kExportFormats{"torchscript", "word2vec", "word2vec-binary", "npy", "tsv"};

struct Exported {
  std::vector<std::filesystem::path> files;  // The vectors, then the names if the format keeps them apart.
  std::size_t escaped_names = 0;             // Names that the format holds as percent_escape() gives them.
};

/// Streams `vectors` to `path`, atomically. Only TorchScript stores `config`.
Exported export_vectors(const Vectors& vectors, const std::string& format, const std::filesystem::path& path,
                        const Config& config = {});

}  // namespace rwne
