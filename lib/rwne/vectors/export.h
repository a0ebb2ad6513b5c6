#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/vectors.h"
#include "rwne/train/hooks.h"

namespace rwne {

inline const std::vector<std::string> kExportFormats{"torchscript", "word2vec", "word2vec-binary", "npy", "tsv",
                                                     "csv",         "onnx",     "parquet"};

struct Exported {
  std::vector<std::filesystem::path> files;  // The vectors, then any second file that the format needs.
  std::size_t escaped_names = 0;             // Names that the format holds as percent_escape() gives them.
  std::size_t vectors = 0;
  std::size_t dim = 0;
};

/// The format that the extension of `path` implies. Throws InputError if it implies none.
std::string format_for(const std::filesystem::path& path);

/// Streams `vectors` to `path`, atomically. Only TorchScript stores `config`.
Exported export_vectors(const Vectors& vectors, const std::string& format, const std::filesystem::path& path,
                        const Config& config = {});

/// The same for the vectors of a run folder, which it reads a block at a time, except for TorchScript.
Exported export_run(const std::filesystem::path& run, const std::string& format, const std::filesystem::path& path,
                    const Hooks& hooks = {});

}  // namespace rwne
