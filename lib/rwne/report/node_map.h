#pragma once

#include <array>
#include <span>
#include <vector>

#include "rwne/graph/names.h"
#include "rwne/support/matrix.h"
#include "rwne/train/hooks.h"

namespace rwne {

using Place = std::array<float, 2>;

/// Places `rows` of `vectors` in a plane so that those near by cosine lie near each other. The same input gives the
/// same map. Of many rows, a few thousand are laid out, and the others go beside the nearest of those.
std::vector<Place> map_to_plane(ConstRows vectors, std::span<const NodeId> rows, const Hooks& hooks = {});

}  // namespace rwne
