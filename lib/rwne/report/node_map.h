#pragma once

#include <array>
#include <span>
#include <vector>

#include "rwne/graph/names.h"
#include "rwne/support/matrix.h"

namespace rwne {

/// Places `rows` of `vectors` in a plane so that those near by cosine lie near each other. The same input gives the
/// same map. It takes time quadratic in the rows, so give it a few thousand at most.
std::vector<std::array<float, 2>> map_to_plane(ConstRows vectors, std::span<const NodeId> rows);

}  // namespace rwne
