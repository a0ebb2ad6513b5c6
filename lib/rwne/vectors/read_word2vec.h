#pragma once

#include "rwne/graph/vectors.h"
#include "rwne/input/containers/byte_source.h"

namespace rwne {

/// Reads any tool's vectors in word2vec format, text or binary, gzipped or not. Names stay as the file has them.
Vectors read_word2vec(ByteSource bytes);

}  // namespace rwne
