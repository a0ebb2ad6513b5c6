#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/graph/vectors.h"
#include "rwne/train/hooks.h"
#include "rwne/vectors/vector_source.h"

namespace rwne {

inline const std::vector<std::string> kExportFormats{"torchscript", "word2vec", "word2vec-binary", "npy",     "tsv",
                                                     "csv",         "onnx",     "parquet",         "pgvector"};

struct Exported {
  std::vector<std::filesystem::path> files;  // The vectors, then any second file that the format needs.
  std::size_t escaped_names = 0;             // Names that the format holds as percent_escape() gives them.
  std::size_t vectors = 0;
  std::size_t dim = 0;
  std::string warning{};             // What the format could not do.
  std::vector<std::string> kinds{};  // Of vectors for recommending that have kinds: the sources', and the targets'.
};

/// The format that the extension of `path` implies. Throws InputError if it implies none.
std::string format_for(const std::filesystem::path& path);

/// `path`, and the file of names that this format puts beside it.
std::vector<std::filesystem::path> files_of_export(const std::filesystem::path& path, const std::string& format);

/// Streams `vectors` to `path`, atomically. Only TorchScript stores `config`.
Exported export_vectors(const Vectors& vectors, const std::string& format, const std::filesystem::path& path,
                        const Config& config = {}, const ExportDetails& details = {});
/// The same for vectors that are made a block at a time.
Exported export_source(const VectorSource& vectors, const std::string& format, const std::filesystem::path& path,
                       const Config& config, const ExportDetails& details);

/// The same for the vectors of a run folder, which it reads a block at a time, except for TorchScript.
Exported export_run(const std::filesystem::path& run, const std::string& format, const std::filesystem::path& path,
                    const Hooks& hooks = {});

}  // namespace rwne
