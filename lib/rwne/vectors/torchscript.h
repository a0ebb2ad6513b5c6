#pragma once

#include <filesystem>

#include "rwne/config/config.h"
#include "rwne/graph/vectors.h"
#include "rwne/support/plugins.h"
#include "rwne/vectors/vector_source.h"

namespace rwne {

inline constexpr int kTorchScriptFormat = 1;

/// Writes a module with names, forward, lookup, similar and score that needs nothing but PyTorch or LibTorch.
/// Its extra files are config.json and format_version. Vectors for recommending add the method recommend,
/// and a predictor adds directed_score.
RWNE_IN_PLUGIN(kTorch, export_torchscript,
               void(const Vectors& vectors, const Config& config, const std::filesystem::path& path,
                    const ExportDetails& details));

/// The vectors of such a module. Loading a TorchScript file can run code in it, so give only files that you trust.
RWNE_IN_PLUGIN(kTorch, read_torchscript, Vectors(const std::filesystem::path& path));

}  // namespace rwne
