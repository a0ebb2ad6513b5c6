#pragma once

#include "rwne/graph/vectors.h"
#include "rwne/input/containers/byte_source.h"

namespace rwne {

/// Reads vectors in word2vec format, a NumPy array, an ONNX export of ours, or a table of a name and numbers a row.
/// Where the file has no names, they come from the file that our export puts beside it, or else count from 0.
Vectors read_vectors(ByteSource bytes);

/// Where the formats npy and tsv keep the names of the vectors in `path`.
std::filesystem::path names_file_beside(const std::filesystem::path& path, const std::string& format);

}  // namespace rwne
