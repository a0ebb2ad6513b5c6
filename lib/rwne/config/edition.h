#pragma once

#include <cstdint>

namespace rwne {

/// A stored run reads its files by the edition of the rules that it was trained with (graph.rules). So a change in how
/// some file reads belongs to the newest edition, and the older ones stay as they are.
using Edition = std::int64_t;
inline constexpr Edition kNewestEdition = 4;

}  // namespace rwne
