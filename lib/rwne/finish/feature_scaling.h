#pragma once

#include "rwne/graph/nodes/features.h"

namespace rwne {

/// Puts columns of different units on one scale. One that most nodes have, such as an age, gets mean 0 and deviation 1,
/// and its empty cells the mean. A sparse one, such as a word's count, is damped and weighted by its rarity (TF-IDF).
/// Each file is scaled on its own. Several files get one weight each, so that none drowns the others.
SparseRows scale_features(const Features& features);

}  // namespace rwne
