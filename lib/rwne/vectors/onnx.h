#pragma once

#include <filesystem>
#include <vector>

#include "rwne/graph/vectors.h"
#include "rwne/input/containers/byte_source.h"
#include "rwne/vectors/vector_source.h"

namespace rwne {

inline constexpr int kOnnxFormat = 1;  // Stored as the model's version.
inline constexpr std::uint64_t kMostOnnxBytes = 2'000'000'000;

/// Writes a model that takes `names` (string, [n]) and gives `vectors` (float32, [n, dim]). One of over `most_bytes`,
/// which Protocol Buffers limit to 2 GB, keeps its vectors in a second file. Returns the files. With a `predictor`,
/// it also takes `targets` and `relations` (string, [n] or [1]), which may be left out, and gives `scores`.
std::vector<std::filesystem::path> export_onnx(const VectorSource& vectors, const std::filesystem::path& path,
                                               std::uint64_t most_bytes = kMostOnnxBytes,
                                               const Predictor* predictor = nullptr);

bool is_onnx_export(std::string_view start);
/// Reads what export_onnx() wrote.
Vectors read_onnx(ByteSource bytes);

}  // namespace rwne
